/* Draws the cells of a canvas, and what is dark on light among them. */
#include <sys/param.h>

#include "display/oled/raster/raster.h"
#include "proto/base/alloc.h"
#include "text/charset.h"
#include "text/font.h"
#include "text/unicode.h"

/* Lines run to the edges of their cell, and so join. False if the character is not one. */
static bool draw_lines(struct bitmap *bitmap, struct box cell, uint32_t character)
{
	int left = (cell.width - 1) / 2, above = (cell.height - 1) / 2;
	int x = cell.x + left, y = cell.y + above;
	const struct {
		const uint32_t *characters;
		struct box box;
	} arms[] = {
		{ U"─┐┘┤┬┴┼╮╯", { cell.x, y, left + 1, 1 } },
		{ U"─┌└├┬┴┼╭╰", { x, y, cell.width - left, 1 } },
		{ U"│└┘├┤┴┼╰╯", { x, cell.y, 1, above + 1 } },
		{ U"│┌┐├┤┬┼╭╮", { x, y, 1, cell.height - above } },
	};
	bool found = false;

	for (size_t i = 0; i < ARRAY_LEN(arms); i++) {
		if (unicode_index(arms[i].characters, character) >= 0) {
			bitmap_fill(bitmap, arms[i].box);
			found = true;
		}
	}
	return found;
}

/* Lights so many of every four pixels, evenly. */
static void draw_shade(struct bitmap *bitmap, struct box cell, int quarters)
{
	static const int order[2][2] = { { 0, 2 }, { 3, 1 } };

	for (int y = 0; y < cell.height; y++)
		for (int x = 0; x < cell.width; x++)
			if (order[y % 2][x % 2] < quarters)
				bitmap_light(bitmap, cell.x + x, cell.y + y);
}

static struct box cell_box(const struct canvas *canvas, int row, int col)
{
	return block_box(canvas->display, (struct block){ row, col, 1, 1 });
}

static const struct canvas_cell *cell_at(const struct canvas *canvas, int row, int col)
{
	return &canvas->cells[row * canvas->cols + col];
}

/* One cell on its way to the glass. */
struct letter {
	const struct capabilities *display;
	struct box cell;
	int x, y;	    /* the corner of the font's own cell within that */
	bool has_two_cells; /* SECOND_HALF follows */
	bool stays_high;    /* it must not reach into its lowest row of pixels */
};

/* Lines, shades and blocks fill their cell. False if the character is none of them. */
static bool draw_filling(struct bitmap *bitmap, struct box cell, uint32_t character)
{
	struct glyph glyph;

	if (character >= U'░' && character <= U'▓')
		draw_shade(bitmap, cell, 1 + (int)(character - U'░'));
	else if (unicode_is_block_element(character) && font_glyph(character, &glyph))
		glyph_stretch(bitmap, cell, &glyph, GLYPH_HEIGHT, cell.height);
	else
		return character >= U'─' && draw_lines(bitmap, cell, character);
	return true;
}

/* False if no font has it. */
static bool draw_character(struct bitmap *bitmap, const struct letter *letter, uint32_t character)
{
	const struct scripts *scripts = letter->display->charset.scripts;
	enum font font = letter->display->font;
	struct script_glyph script;
	struct glyph glyph;

	if (draw_filling(bitmap, letter->cell, character))
		return true;
	if (scripts && scripts->find(character, &script)) {
		int scale = font_sizes[font].height / SCRIPT_SIZE;
		/* Hebrew has room to stand on the baseline of our digits, which is higher. */
		int lift = character >= U'\u05d0' && character <= U'\u05f4' ? 2 : 0;

		/* Half of a wide character, at the end of a row that scrolls, could be another. */
		if (letter->has_two_cells || !unicode_is_wide(character))
			script_glyph_draw(bitmap, &script, letter->x, letter->y - lift, scale,
					  !letter->has_two_cells);
		return true;
	}
	if (letter->stays_high && font_glyph(character, &glyph)) {
		font_draw_glyph(bitmap, font, &glyph, letter->x, letter->y);
		return true;
	}
	return font_draw(bitmap, font, character, letter->x, letter->y);
}

/* Returns the character that stands for it in text. */
static uint32_t draw_letter(struct bitmap *bitmap, const struct letter *letter, uint32_t character)
{
	const struct glyph *own = charset_user_glyph(&letter->display->charset, character);

	if (own) {
		font_draw_glyph(bitmap, letter->display->font, own, letter->x, letter->y);
		return glyph_nearest_block(own);
	}
	if (character == ' ' || character == SECOND_HALF)
		return ' ';
	if (draw_character(bitmap, letter, character))
		return character;

	uint32_t lookalike = lookalike_for(ROM_NONE, character).character;

	draw_character(bitmap, letter, lookalike);
	return lookalike;
}

static uint32_t text_of_shape(const struct canvas *canvas, const struct canvas_cell *cell)
{
	const struct glyph *own = charset_user_glyph(&canvas->display->charset, cell->character);

	if (own || !cell->character)
		return glyph_nearest_block(own ? own : &cell->shape);
	return cell->character == SECOND_HALF ? ' ' : cell->character;
}

static bool is_band(const struct canvas *canvas, int row)
{
	return row < canvas->rows && canvas->inverse[row] == cells_from(0, canvas->cols);
}

/* Dark letters at an end of a band would merge with the dark beyond the glass, so they move
 * inwards, into the band's last blank. Returns how far the cell moves to the right. */
static int inset_in_band(const struct canvas *canvas, int row, int col)
{
	enum { INSET = 2 };
	int spare = canvas->display->width - canvas->cols * cell_width(canvas->display);
	int blank = canvas->cols - 1;

	while (blank >= 0 && !canvas_cell_is_blank(cell_at(canvas, row, blank)))
		blank--;
	if (blank < 0)
		return spare > 0;
	if (col < blank)
		return canvas_cell_is_blank(cell_at(canvas, row, 0)) ? 0 : INSET;
	return spare ? 0 : -1;
}

static void draw_row(const struct canvas *canvas, int row, bool stays_high, struct frame *frame)
{
	struct font_size font = font_sizes[canvas->display->font];
	bool in_band = is_band(canvas, row);

	for (int col = 0; col < canvas->cols; col++) {
		const struct canvas_cell *wanted = cell_at(canvas, row, col);
		struct box cell = cell_box(canvas, row, col);
		uint32_t shown;

		if (wanted->in_pixels) {
			bitmap_add(&frame->pixels, &canvas->pixels, cell);
			shown = text_of_shape(canvas, wanted);
		} else {
			cell.x += canvas->half_right >> row & 1 ? cell.width / 2 : 0;
			cell.x += in_band ? inset_in_band(canvas, row, col) : 0;
			cell.y += canvas->half_down ? cell.height / 2 : 0;

			struct letter letter = {
				canvas->display,
				cell,
				.x = cell.x + (cell.width - font.width) / 2,
				.y = cell.y + (cell.height - font.height) / 2,
				.has_two_cells = col + 1 < canvas->cols &&
						 wanted[1].character == SECOND_HALF,
				.stays_high = stays_high,
			};

			shown = draw_letter(&frame->pixels, &letter, wanted->character);
		}
		if (row < frame->rows && col < frame->cols)
			frame->text[row * frame->cols + col] = shown;
	}
}

/* Small letters touch the top of their cell, so a light background starts one pixel higher. */
static struct box background_of(const struct canvas *canvas, int row, int col)
{
	struct box box = cell_box(canvas, row, col);
	int above = canvas->display->font == FONT_SMALL;

	return (struct box){ box.x, box.y - above, box.width, box.height + above };
}

static void highlight(const struct canvas *canvas, struct bitmap *pixels)
{
	struct bitmap mask = { 0 };

	for (int row = 0; row < canvas->rows; row++)
		for (int col = 0; canvas->highlighted >> row & 1 && col < canvas->cols; col++)
			bitmap_fill(&mask, background_of(canvas, row, col));
	bitmap_invert_by(pixels, &mask);
}

/* Letters also touch the left of their cell. */
static void invert(const struct canvas *canvas, struct bitmap *pixels)
{
	struct bitmap mask = { 0 };

	for (int row = 0; row < canvas->rows; row++) {
		for (int col = 0; canvas->inverse[row] >> col; col++) {
			struct box box = background_of(canvas, row, col);

			box.x--;
			box.width += col + 1 < canvas->cols ? 1 : BITMAP_WIDTH;
			if (canvas->inverse[row] >> col & 1)
				bitmap_fill(&mask, box);
		}
	}
	bitmap_invert_by(pixels, &mask);
}

static bool row_is_blank(const struct canvas *canvas, int row)
{
	for (int col = 0; col < canvas->cols; col++)
		if (!canvas_cell_is_blank(cell_at(canvas, row, col)))
			return false;
	return !canvas->inverse[row];
}

/* A band of small letters in the first row has no row above to start in, and so moves down by a
 * pixel. Returns by how many pixels the other rows make way, or -1 if nothing moves. */
static int drop_below_band(const struct canvas *canvas)
{
	if (canvas->display->font != FONT_SMALL || !is_band(canvas, 0) || is_band(canvas, 1))
		return -1;
	if (row_is_blank(canvas, canvas->rows - 1) &&
	    canvas->needed.height + 2 <= canvas->display->height)
		return 2;
	if (row_is_blank(canvas, 1))
		return 0;
	return canvas->needed.height < canvas->display->height ? 1 : -1;
}

static void lower_band(struct frame *frame, int drop)
{
	struct box first_row = { 0, 0, frame->width, GLYPH_HEIGHT };
	struct bitmap band = { 0 };

	bitmap_add(&band, &frame->pixels, first_row);
	bitmap_shift(&band, 0, 1);
	bitmap_fill(&band, (struct box){ 0, 0, frame->width, 1 });
	bitmap_erase(&frame->pixels, first_row);
	bitmap_shift(&frame->pixels, 0, drop);
	bitmap_add(&frame->pixels, &band, WHOLE_BITMAP);
	frame->needed.height += drop ? drop : frame->needed.height <= GLYPH_HEIGHT;
}

void raster_frame(const struct canvas *canvas, struct frame *frame)
{
	int drop = drop_below_band(canvas);

	for (int i = 0; i < frame->rows * frame->cols; i++)
		frame->text[i] = ' ';
	for (int row = 0; row < canvas->rows; row++)
		draw_row(canvas, row, drop == 1 && row == canvas->rows - 1, frame);
	highlight(canvas, &frame->pixels);
	frame->needed = box_reach(bitmap_extent(&frame->pixels), canvas->needed.width,
				  canvas->needed.height);
	bitmap_add(&frame->pixels, &canvas->pictures, WHOLE_BITMAP);
	invert(canvas, &frame->pixels);
	if (drop >= 0)
		lower_band(frame, drop);
	bitmap_crop(&frame->pixels, frame->width, frame->height);
	frame->needed.width = MIN(frame->needed.width, frame->width);
	frame->needed.height = MIN(frame->needed.height, frame->height);
}
