#include <stdio.h>

#include "tests/text/scene.h"

static const struct named_glyph own[] = {
	{ "drop", .glyph = { { 0, 0, 0, 0, 0x1f, 0x1f, 0x1f, 0x1e } } },
	{ "pump", .glyph = { { 0x1f, 0x11 } } },
};
static const struct charset built_in = { .rom = ROM_A00 };
static const struct charset with_own = { ROM_A00, own, .glyph_count = ARRAY_LEN(own) };

static void pixels_are_seven_or_eight_rows(void **state)
{
	(void)state;
	struct glyph glyph;
	struct error error;

	assert_true(glyph_parse(" #.... ....#\t..#..  ..... ..... ..... ##### ", &glyph, &error));
	assert_memory_equal(glyph.rows, "\x10\x01\x04\0\0\0\x1f\0", GLYPH_HEIGHT);
	assert_true(glyph_parse("..... ..... ..... ..... ..... ..... ..... .###.", &glyph, &error));
	assert_memory_equal(glyph.rows, "\0\0\0\0\0\0\0\x0e", GLYPH_HEIGHT);
}

static void assert_refused(const char *pixels, const char *why)
{
	struct glyph glyph = own[1].glyph;
	struct error error;

	assert_false(glyph_parse(pixels, &glyph, &error));
	assert_non_null(strstr(error.text, why));
	assert_memory_equal(&glyph, &own[1].glyph, sizeof(glyph));
}

static void faulty_pixels_are_explained(void **state)
{
	(void)state;
	assert_refused("", "too few pixel rows (0)");
	assert_refused("##### ##### ##### ##### ##### #####", "too few pixel rows (6)");
	assert_refused("##### ####", "row 2 is 4 wide");
	assert_refused("##### ##### 01110", "row 3 has something other");
	assert_refused("##### ##### ##### ##### ##### ##### ##### ##### #####", "after the eighth");
}

static void the_users_glyphs_come_first(void **state)
{
	(void)state;
	struct canvas canvas;
	struct frame frame;

	assert_int_equal(charset_icon(&built_in, "drop"), U'💧');
	assert_int_equal(charset_icon(&with_own, "Drop"), 0);
	assert_string_equal(charset_icon_name(&with_own, 1), "pump");
	assert_string_equal(charset_icon_name(&with_own, 2), charset_icon_name(&built_in, 0));

	struct capabilities display = { 2, 1, .charset = with_own };

	canvas_init(&canvas, &display);
	canvas_put(&canvas, 0, 0, charset_icon(&with_own, "drop"));
	canvas_put(&canvas, 0, 1, charset_icon(&with_own, "bell"));
	canvas_to_frame(&canvas, &frame);
	assert_row(&frame, 0, "▄🔔");
	assert_pixels(&frame, 0, 0, own[0].glyph);

	display.charset = built_in; /* as after a reload that removed it */
	canvas_to_frame(&canvas, &frame);
	assert_row(&frame, 0, "?🔔");
}

static void every_icon_is_drawn_and_in_the_manual(void **state)
{
	(void)state;
	static char page[32 * 1024];
	FILE *file = allocated(fopen(CHARACTERS_PAGE, "r"));
	size_t count = 0;

	assert_in_range(fread(page, 1, sizeof(page), file), 1, sizeof(page) - 1);
	fclose(file);
	for (const char *name; (name = charset_icon_name(&built_in, count)); count++) {
		uint32_t icon = charset_icon(&built_in, name);
		struct strbuf entry = { 0 };

		assert_int_equal(frame_of_character(ROM_A00, icon).cells[0].character, icon);
		assert_int_equal(frame_of_character(ROM_A02, icon).cells[0].character, icon);
		strbuf_printf(&entry, "| `%s` ", name);
		strbuf_put_utf8(&entry, icon);
		if (!strstr(page, strbuf_text(&entry)))
			fail_msg("docs/characters.md lacks %s", entry.data);
		strbuf_free(&entry);
	}
	assert_true(count >= 30);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pixels_are_seven_or_eight_rows),
		cmocka_unit_test(faulty_pixels_are_explained),
		cmocka_unit_test(the_users_glyphs_come_first),
		cmocka_unit_test(every_icon_is_drawn_and_in_the_manual),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
