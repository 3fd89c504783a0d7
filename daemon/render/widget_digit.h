/* The large digits of the num widget. */
#ifndef LCDMUX_RENDER_WIDGET_DIGIT_H
#define LCDMUX_RENDER_WIDGET_DIGIT_H

#include "text/canvas.h"

enum { DIGIT_COLON = 10 };

/* Draws 0 to 9 three columns wide, or the colon one column wide, as tall as the canvas allows. */
void digit_draw(struct canvas *canvas, int col, int digit);

#endif
