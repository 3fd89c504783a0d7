/* Large type, two rows high. In cells it is made of seven-segment digits, whose five pieces leave
 * slots for a bar and an icon. The uprights hug the middle cell, so digits need no blank between.
 */
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "text/drawing.h"
#include "text/text.h"

enum { BIG_HEIGHT = 2, MAX_BIG_WIDTH = 3 };

static const struct piece {
	uint32_t key;
	struct glyph shape;
} pieces[] = {
	{ '[', { { 0x03, 0x03, 0x03, 0x03, 0x03, 0x03, 0x03, 0x03 } } },
	{ ']', { { 0x18, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18 } } },
	{ '^', { { 0x1f, 0x1f, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00 } } },
	{ '_', { { 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x1f, 0x1f } } },
	{ '=', { { 0x1f, 0x1f, 0x00, 0x00, 0x00, 0x00, 0x1f, 0x1f } } },
};

/* Each row holds keys of pieces, and characters that every ROM has. */
static const struct form {
	uint32_t character;
	uint32_t rows[BIG_HEIGHT][MAX_BIG_WIDTH + 1];
} forms[] = {
	{ '0', { U"[^]", U"[_]" } }, { '1', { U"  ]", U"  ]" } }, { '2', { U" =]", U"[_ " } },
	{ '3', { U" =]", U" _]" } }, { '4', { U"[_]", U"  ]" } }, { '5', { U"[= ", U" _]" } },
	{ '6', { U"[= ", U"[_]" } }, { '7', { U" ^]", U"  ]" } }, { '8', { U"[=]", U"[_]" } },
	{ '9', { U"[=]", U" _]" } }, { ':', { U"·", U"·" } },	  { '.', { U" ", U"." } },
	{ '-', { U"_", U" " } },
};

static const struct form *find_form(uint32_t character)
{
	for (size_t i = 0; i < ARRAY_LEN(forms); i++)
		if (forms[i].character == character)
			return &forms[i];
	return NULL;
}

static struct mark mark_for(uint32_t key)
{
	for (size_t i = 0; i < ARRAY_LEN(pieces); i++)
		if (pieces[i].key == key)
			return (struct mark){ .shape = pieces[i].shape, .vital = true };
	return (struct mark){ .character = key };
}

/* Returns the width that it took. */
static int put_character(struct canvas *canvas, int row, int col, uint32_t character)
{
	const struct form *form = find_form(character);
	int width = 0;

	if (!form) {
		canvas_put(canvas, row, col, ' ');
		canvas_put(canvas, row + 1, col, character);
		return 1;
	}
	for (; form->rows[0][width]; width++)
		for (int y = 0; y < BIG_HEIGHT; y++)
			canvas_put_mark(canvas, row + y, col + width,
					mark_for(form->rows[y][width]));
	if (canvas->display->width && col + width > 0 && col < canvas->cols)
		canvas->display->rasterizer->draw_numeral(
			&canvas->pixels, canvas_take_pixels(canvas, row, col, BIG_HEIGHT, width),
			cell_height(canvas->display) / 4, character);
	return width;
}

static int put_text(struct canvas *canvas, int row, int col, const char *text)
{
	size_t count = text_to_cells(&canvas->display->charset, text, NULL, 0);
	uint32_t *cells = xcalloc(count, sizeof(*cells));
	int width = 0;

	text_to_cells(&canvas->display->charset, text, cells, count);
	for (size_t i = 0; i < count; i++)
		width += put_character(canvas, row, col + width, cells[i]);
	free(cells);
	return width;
}

void canvas_big(struct canvas *canvas, int row, int col, const char *text)
{
	if (row < canvas->rows && col < canvas->cols)
		put_text(canvas, row, col, text);
}

int canvas_big_width(const struct canvas *canvas, const char *text)
{
	struct canvas nowhere = { .display = canvas->display };

	return put_text(&nowhere, 0, 0, text);
}
