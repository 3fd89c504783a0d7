/* Draws on a canvas and looks at the frame that comes of it. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/unit.h"
#include "text/canvas.h"
#include "text/charset.h"
#include "text/text.h"

/* All canvases share one display: the latest. */
static inline void start_canvas(struct canvas *canvas, enum rom rom, int cols, int rows)
{
	static struct capabilities display;

	display = (struct capabilities){ cols, rows, .charset.rom = rom };
	canvas_init(canvas, &display);
}

static inline void write_row(struct canvas *canvas, int row, const char *bytes)
{
	char *text = text_clean(bytes, strlen(bytes));
	uint32_t cells[FRAME_MAX_CELLS];
	size_t count = text_to_cells(&canvas->display->charset, text, cells, ARRAY_LEN(cells));

	for (size_t i = 0; i < count && i < ARRAY_LEN(cells); i++)
		canvas_put(canvas, row, (int)i, cells[i]);
	free(text);
}

static inline struct frame frame_of_canvas(const struct canvas *canvas)
{
	struct frame frame;

	canvas_to_frame(canvas, &frame);
	return frame;
}

static inline struct frame frame_of_text(enum rom rom, const char *text)
{
	struct canvas canvas;

	start_canvas(&canvas, rom, FRAME_MAX_COLS, 1);
	write_row(&canvas, 0, text);
	return frame_of_canvas(&canvas);
}

static inline struct frame frame_of_character(enum rom rom, uint32_t character)
{
	struct canvas canvas;

	start_canvas(&canvas, rom, 1, 1);
	canvas_put(&canvas, 0, 0, character);
	return frame_of_canvas(&canvas);
}

/* Blanks at the end of the row are left out. */
static inline void assert_row(const struct frame *frame, int row, const char *expected)
{
	struct strbuf text = { 0 };

	frame_row_text(frame, row, &text);
	while (text.length > 0 && text.data[text.length - 1] == ' ')
		text.data[--text.length] = '\0';
	assert_string_equal(strbuf_text(&text), expected);
	strbuf_free(&text);
}

static inline void assert_pixels(const struct frame *frame, int row, int col, struct glyph expected)
{
	struct glyph shown = frame_cell_pixels(frame, row, col);

	assert_memory_equal(&shown, &expected, sizeof(shown));
}

static inline int slots_used(const struct frame *frame)
{
	int count = 0;

	for (int i = 0; i < frame->cols * frame->rows; i++) {
		bool first = frame->cells[i].custom;

		for (int j = 0; first && j < i; j++)
			first = !frame->cells[j].custom ||
				!glyph_equal(&frame->cells[i].glyph, &frame->cells[j].glyph);
		count += first;
	}
	return count;
}
