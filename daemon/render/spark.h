/* Sparklines. */
#ifndef LCDMUX_RENDER_SPARK_H
#define LCDMUX_RENDER_SPARK_H

#include "text/canvas.h"

/* Draws SPARK_SAMPLES samples as one upright bar a cell, from the lowest of them to the highest. */
void spark_draw(struct canvas *canvas, int row, int col, int cells, const float *samples);

#endif
