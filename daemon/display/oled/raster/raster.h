/* Turns a canvas into pixels, with no I/O. An OLED has no character ROM, and no limit on custom
 * glyphs. What the files of this folder share. */
#pragma once

#include "text/canvas.h"

extern const struct rasterizer oled_rasterizer;

/* These read a file, and so are in ../unifont.c. */
extern const struct scripts unifont_scripts;

/* font.c: sprites, the tables that the build draws from fonts. They hold no pointers, so they stay
 * in read-only memory that is shared, and is paged in only when it is used. */

struct sprite {
	uint32_t character;
	uint32_t offset; /* of its bits */
	uint8_t width, height;
	int8_t left, top; /* from the corner of a cell or icon, or from a headline's baseline */
	uint8_t advance;
};

/* One size of a family. */
struct face {
	int size; /* the height of a cell, of a headline's digits, or of an icon */
	int first, count;
};

enum family { FAMILY_CELL, FAMILY_HEADLINE, FAMILY_ICON };

/* The largest face of at most that size, or NULL. */
const struct face *face_within(enum family family, int size);

/* NULL if the face, which may be NULL, lacks the character. */
const struct sprite *sprite_find(const struct face *face, uint32_t character);

/* Draws each pixel as a square of scale by scale. */
void sprite_draw(struct bitmap *bitmap, const struct sprite *sprite, int x, int y, int scale);

/* font.c: the four fonts of cells. */

/* Whether a font has a picture that was drawn for it, or for a font of the same width. */
bool font_has(enum font font, uint32_t character);

/* Draws with the corner of the font's cell at x, y. What a font lacks is taken from a smaller one.
 * Returns false if none has it. */
bool font_draw(struct bitmap *bitmap, enum font font, uint32_t character, int x, int y);

/* Draws a glyph of 5x8 at the size of the font's capitals. */
void font_draw_glyph(struct bitmap *bitmap, enum font font, const struct glyph *glyph, int x,
		     int y);

/* Stretches so many rows of a glyph over so many pixels, and its width over the box's. */
void glyph_stretch(struct bitmap *bitmap, struct box box, const struct glyph *glyph, int rows,
		   int pixels);

/* Draws at a multiple of its size. A wide glyph is squeezed into 8 columns if is_narrow. */
void script_glyph_draw(struct bitmap *bitmap, const struct script_glyph *glyph, int x, int y,
		       int scale, bool is_narrow);

/* headline.c: text and icons of any height. */

/* As the measure_figure() and draw_figure() of struct rasterizer. */
int headline_width(const struct capabilities *display, const char *text, int height, int most);
void headline_draw(struct canvas *canvas, struct box box, const char *text);
void icon_draw(struct canvas *canvas, struct box box, uint32_t character);

/* numerals.c and frame.c: the draw_numeral() and draw_frame() of struct rasterizer. */

void raster_numeral(struct bitmap *bitmap, struct box cells, int thickness, uint32_t character);
void raster_frame(const struct canvas *canvas, struct frame *frame);
