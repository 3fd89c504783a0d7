/* Graphic OLEDs: the SSD1306 and similar controllers. What this folder's files share. */
#pragma once

#include "display/driver.h"
#include "text/canvas.h"

/* The members of struct driver that use the bus, in paint.c. */
struct display *oled_open(const struct panel_settings *settings, struct error *error);
enum transfer_result oled_start(struct display *display, const struct frame *frame,
				struct error *error);
enum transfer_result oled_show(struct display *display, const struct frame *frame,
			       struct error *error);
enum transfer_result oled_heal(struct display *display, int step, struct error *error);
void oled_close(struct display *display);

enum { LARGE_GLYPH_WIDTH = 8, LARGE_GLYPH_HEIGHT = 16 };
enum { LARGE_CAPITAL_TOP = 2, LARGE_CAPITAL_WIDTH = 7, LARGE_CAPITAL_HEIGHT = 10 };

/* Top row first; bit 7 is the leftmost pixel. */
struct large_glyph {
	uint8_t rows[LARGE_GLYPH_HEIGHT];
};

/* As font_glyph(), but letters such as g and y may reach into the eighth row. */
bool oled_small_glyph(uint32_t character, struct glyph *out);

/* Finds a character in the large font, or returns false. */
bool oled_large_glyph(uint32_t character, struct large_glyph *out);

/* The draw_numeral() of struct rasterizer. */
void oled_draw_numeral(struct bitmap *bitmap, struct box cells, int thickness, uint32_t character);

extern const struct rasterizer oled_rasterizer;
