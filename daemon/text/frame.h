/* A display's capabilities, and a frame: everything that it is to show, reduced to what it can
 * show. A frame is plain data, and is copied freely. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "proto/base/strbuf.h"
#include "text/bitmap.h"
#include "text/charset.h"

/* What a display can do. Its driver fills this in, and the core knows nothing else about it. */
struct capabilities {
	int cols, rows;	   /* cells of text */
	int width, height; /* pixels that can be lit one by one; both 0 on a character module */
	const struct rasterizer *rasterizer; /* of canvas.h; NULL on a character module */
	struct charset charset;
	bool can_switch_light, can_dim, has_color;
};

/* The pixels of one cell. */
static inline int cell_width(const struct capabilities *display)
{
	return display->width ? display->width / display->cols : GLYPH_WIDTH;
}

/* In whole pages: two large rows leave a page over on glass that is 40 pixels high. */
static inline int cell_height(const struct capabilities *display)
{
	return display->height ? display->height / display->rows / PAGE_HEIGHT * PAGE_HEIGHT
			       : GLYPH_HEIGHT;
}

enum {
	FRAME_MAX_COLS = 40,
	FRAME_MAX_ROWS = 16,
	FRAME_MAX_CELLS = 21 * 16,
	MODULE_MAX_CELLS = 40 * 4, /* of a character module */
};

enum { FULL_BRIGHTNESS = 100, COLOR_WHITE = 0xffffff };

struct cell {
	uint32_t character; /* for readers of the frame: the look-alike or block element, if any */
	bool custom;	    /* drawn from a glyph slot, else from the ROM */
	uint8_t code;	    /* the ROM code, 0x10 or above; 0 if custom */
	struct glyph glyph; /* all zero unless custom */
};

enum cursor_style { CURSOR_OFF, CURSOR_UNDERLINE, CURSOR_BLOCK };

struct cursor {
	enum cursor_style style;
	int row, col; /* from 0, and on the panel; both 0 while it is off */
};

/* No frame holds more than GLYPH_SLOTS different custom glyphs. */
struct frame {
	int cols, rows;
	int width, height; /* as in struct capabilities */
	enum rom rom;
	bool power, light;
	int brightness; /* up to FULL_BRIGHTNESS */
	uint32_t color; /* 0xrrggbb */
	struct cursor cursor;
	union {
		struct cell cells[MODULE_MAX_CELLS]; /* row by row, if width is 0 */
		struct {
			struct bitmap pixels;
			uint32_t text[FRAME_MAX_CELLS]; /* row by row, for readers of the frame */
		};
	};
};

/* Whether the frame asks for any light. If it does not, an OLED shows nothing. */
static inline bool frame_is_lit(const struct frame *frame)
{
	return frame->power && frame->light && frame->brightness > 0;
}

/* Call once at most, with a cursor that is on the panel. */
void frame_set_cursor(struct frame *frame, struct cursor cursor);

/* The pixels of a cell, in a frame that has a width. */
struct box frame_cell_box(const struct frame *frame, int row, int col);

/* Whether the pictures are equal, whatever the power, light and cursor. */
bool frame_same_cells(const struct frame *a, const struct frame *b);
bool frame_equal(const struct frame *a, const struct frame *b);

bool cell_equal(const struct cell *a, const struct cell *b);

/* Appends a row, counted from 0, as UTF-8 with one code point a cell. */
void frame_row_text(const struct frame *frame, int row, struct strbuf *out);

/* The dots of a character module's cell, whether they come from the ROM or a slot. */
struct glyph frame_cell_pixels(const struct frame *frame, int row, int col);
