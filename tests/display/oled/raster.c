/* What a canvas becomes on a display with pixels. */
#include <limits.h>

#include "display/oled/raster/raster.h"
#include "tests/text/scene.h"
#include "text/font.h"

static const struct named_glyph own[] = { { "dot", .glyph = { { 0x10 } } } };
static const struct capabilities small = {
	21, 8, 128, 64, &oled_rasterizer, .charset = { ROM_NONE, own, 1, NULL }
};
static const struct capabilities large = { 16,
					   4,
					   128,
					   64,
					   &oled_rasterizer,
					   .charset = { ROM_NONE, own, 1, NULL },
					   .font = FONT_LARGE,
					   .own_font = FONT_LARGE };
static const struct capabilities short_large = { 16,
						 2,
						 128,
						 32,
						 &oled_rasterizer,
						 .charset.rom = ROM_NONE,
						 .font = FONT_LARGE,
						 .own_font = FONT_LARGE };
static const struct capabilities tall = {
	21, 16, 128, 128, &oled_rasterizer, .charset.rom = ROM_NONE
};
static const struct capabilities *const displays[] = { &small, &large, &short_large, &tall };

/* The top left corner, with "|" after each row of pixels. */
static void assert_corner(const struct frame *frame, const char *expected)
{
	struct strbuf shown = { 0 };
	int width = (int)strcspn(expected, "|");

	for (int y = 0; shown.length < strlen(expected); y++) {
		for (int x = 0; x < width; x++)
			strbuf_putc(&shown, bitmap_is_lit(&frame->pixels, x, y) ? '#' : '.');
		strbuf_putc(&shown, '|');
	}
	assert_string_equal(strbuf_text(&shown), expected);
	strbuf_free(&shown);
}

static struct frame frame_on(const struct capabilities *display, const char *text)
{
	struct canvas canvas;

	canvas_init(&canvas, display);
	write_row(&canvas, 0, text);
	return frame_of_canvas(&canvas);
}

static bool same_pixels(const struct frame *a, const struct frame *b)
{
	return memcmp(&a->pixels, &b->pixels, sizeof a->pixels) == 0;
}

static void nothing_runs_out_of_slots(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(displays); i++) {
		struct frame frame = frame_on(displays[i], "ąćęłńóśźżжюя🔔Ω漢");

		assert_row(&frame, 0, "ąćęłńóśźżжюя🔔Ω?");
	}
}

static void every_font_has_latin_greek_cyrillic_and_the_icons(void **state)
{
	static const uint32_t ranges[][2] = {
		{ '!', '~' }, { U'À', U'ž' }, { U'Α', U'Ρ' }, { U'Σ', U'ώ' }, { U'Ѐ', U'џ' }
	};
	const char *name;

	(void)state;
	/* The large Ħ is too wide for a cell, so the small one is stretched. */
	for (enum font font = FONT_SMALL; font < FONT_AUTO; font++) {
		for (size_t i = 0; i < ARRAY_LEN(ranges); i++)
			for (uint32_t character = ranges[i][0]; character <= ranges[i][1];
			     character++)
				if (!font_has(font, character) &&
				    !(font == FONT_LARGE && character == U'Ħ'))
					fail_msg("font %d lacks U+%04X", font, (unsigned)character);
		for (size_t i = 0; (name = charset_icon_name(&short_large.charset, i)); i++)
			if (!font_has(font, charset_icon(&large.charset, name)))
				fail_msg("font %d lacks the icon %s", font, name);
	}
}

static void every_icon_has_a_picture_of_every_height(void **state)
{
	const char *name;

	(void)state;
	for (int size = 10; size < BITMAP_HEIGHT; size++) {
		for (size_t i = 0; (name = charset_icon_name(&short_large.charset, i)); i++) {
			const struct face *face = face_within(FAMILY_ICON, size);
			uint32_t icon = charset_icon(&large.charset, name);

			if (!sprite_find(face, icon) && !sprite_find(face, font_alias(icon)))
				fail_msg("%s has no picture for %d pixels", name, size);
		}
	}
}

static void a_gauge_has_a_frame_and_no_gaps(void **state)
{
	struct canvas canvas;

	(void)state;
	canvas_init(&canvas, &small);
	canvas_gauge(&canvas, 0, 0, 3, 0.5);

	struct frame frame = frame_of_canvas(&canvas);

	assert_row(&frame, 0, "█▌");
	assert_corner(&frame, "#################.|"
			      "#...............#.|"
			      "#.#######.......#.|"
			      "#.#######.......#.|"
			      "#.#######.......#.|"
			      "#...............#.|"
			      "#################.|"
			      "..................|");
}

static void lines_and_shades_run_on_from_cell_to_cell(void **state)
{
	struct frame frame = frame_on(&small, "┌┴░▒");

	(void)state;
	assert_row(&frame, 0, "┌┴░▒");
	assert_corner(&frame, "........#...#.#.#.#.#.#.|"
			      "........#..........#.#.#|"
			      "........#...#.#.#.#.#.#.|"
			      "..##########.......#.#.#|"
			      "..#.........#.#.#.#.#.#.|");
}

static void what_is_put_later_covers_its_cell_only(void **state)
{
	struct canvas canvas;

	(void)state;
	canvas_init(&canvas, &small);
	canvas_hbar(&canvas, 0, 0, 20);
	canvas_put(&canvas, 0, 1, charset_icon(&small.charset, "dot"));
	canvas_vbar(&canvas, 0, 2, 7);

	struct frame frame = frame_of_canvas(&canvas);

	frame_set_cursor(&frame, (struct cursor){ CURSOR_BLOCK, 0, 3 });
	assert_corner(&frame, "#######.............####|"
			      "######......######..####|");
}

static void large_digits_differ_and_stay_in_their_cells(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(displays); i++) {
		struct frame frames[10];

		for (int digit = 0; digit < 10; digit++) {
			struct canvas canvas;

			canvas_init(&canvas, displays[i]);
			canvas_big(&canvas, 0, 0, (char[]){ (char)('0' + digit), '\0' });
			frames[digit] = frame_of_canvas(&canvas);

			struct box extent = bitmap_extent(&canvas.pixels);
			int height = 2 * cell_height(displays[i]);

			assert_in_range(extent.height, height - 2, height - 1);
			assert_in_range(extent.width, 1, 3 * cell_width(displays[i]) - 1);
			for (int other = 0; other < digit; other++)
				assert_false(same_pixels(&frames[digit], &frames[other]));
		}
	}
}

static void draw_at_random(struct canvas *canvas, uint64_t *seed)
{
	static const double levels[3 * 8] = { 1, 0.5 };
	int row = (int)random_below(seed, 20) - 2, col = (int)random_below(seed, 28) - 4;
	int pixels = random_below(seed, 9) ? (int)random_below(seed, 60) : INT_MAX;

	canvas_hbar(canvas, row, random_below(seed, 9) ? col : INT_MIN, pixels);
	canvas_vbar(canvas, random_below(seed, 9) ? row : INT_MAX, col + 1, pixels);
	canvas_big(canvas, row + 1, col, "-8.°");
	canvas_gauge(canvas, row - 1, col, (int)random_below(seed, 30), 1);
	canvas_graph(canvas, row - 2, col, 3, levels);
	canvas_tall_digit(canvas, 20 - col, "8:"[col & 1]);
	canvas_put(canvas, row, col + 2, ' ' + random_below(seed, 0x2700));
}

static void no_pixel_falls_outside_the_cells(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (size_t round = 0; round < 300; round++) {
		const struct capabilities *display = displays[round % ARRAY_LEN(displays)];
		struct canvas canvas;

		canvas_init(&canvas, display);
		draw_at_random(&canvas, &seed);

		struct frame frame = frame_of_canvas(&canvas);
		struct box extent = bitmap_extent(&frame.pixels);

		assert_in_range(extent.width, 0, display->cols * cell_width(display));
		assert_in_range(extent.height, 0, display->height);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_runs_out_of_slots),
		cmocka_unit_test(every_font_has_latin_greek_cyrillic_and_the_icons),
		cmocka_unit_test(every_icon_has_a_picture_of_every_height),
		cmocka_unit_test(a_gauge_has_a_frame_and_no_gaps),
		cmocka_unit_test(lines_and_shades_run_on_from_cell_to_cell),
		cmocka_unit_test(what_is_put_later_covers_its_cell_only),
		cmocka_unit_test(large_digits_differ_and_stay_in_their_cells),
		cmocka_unit_test(no_pixel_falls_outside_the_cells),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
