/* A display's capabilities, and a frame: everything that it is to show, reduced to what it can
 * show. A frame is plain data, and is copied freely. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "proto/base/strbuf.h"
#include "proto/options.h"
#include "text/bitmap.h"
#include "text/charset.h"

/* What a display can do. Its driver fills this in, and the core knows nothing else about it. */
struct capabilities {
	int cols, rows;	   /* cells of text */
	int width, height; /* pixels that can be lit one by one; both 0 on a character module */
	const struct rasterizer *rasterizer; /* of canvas.h; NULL on a character module */
	struct charset charset;
	bool can_switch_light, can_dim, has_color;
	enum font font;	    /* that of cols and rows */
	enum font own_font; /* that of [display], which sizes the text of a frame */
};

struct font_size {
	int width, height;
	int shape_top, shape_height; /* where a bar or graph of one row stands among the letters */
};

extern const struct font_size font_sizes[FONT_AUTO];

/* The same display, with the grid of another font, or of the largest smaller one that fits the
 * glass. A character module stays as it is. */
struct capabilities display_in_font(const struct capabilities *display, enum font font);

/* The pixels of one cell. Cells share out the glass, so they may be larger than the font. */
static inline int cell_width(const struct capabilities *display)
{
	return display->width ? display->width / display->cols : GLYPH_WIDTH;
}

static inline int cell_height(const struct capabilities *display)
{
	return display->height ? display->height / display->rows : GLYPH_HEIGHT;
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
			/* The extent of what must stay on the glass. Bands and pictures, which
			 * may reach its edges, do not count. */
			struct box needed;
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
