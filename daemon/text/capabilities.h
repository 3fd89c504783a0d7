/* What a display can do: all that the core knows of it. Its driver states them. */
#ifndef LCDMUX_TEXT_CAPABILITIES_H
#define LCDMUX_TEXT_CAPABILITIES_H

#include "text/charset.h"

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

static inline int cell_height(const struct capabilities *display)
{
	return display->height ? display->height / display->rows : GLYPH_HEIGHT;
}

#endif
