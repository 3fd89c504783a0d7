/* Sparklines and charts. */
#ifndef LCDMUX_RENDER_CHART_H
#define LCDMUX_RENDER_CHART_H

#include "text/canvas.h"

struct chart {
	const float *samples; /* NAN is a hole */
	int count;	      /* at least one */
	double low, high;     /* the ends of the scale; NAN for the least or greatest drawn */
};

/* Stretches or averages the samples to as many columns as the display has in so many cells. */
void chart_draw(struct canvas *canvas, int row, int col, int cells, struct chart chart);

#endif
