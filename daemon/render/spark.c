#include "render/spark.h"

#include <math.h>

#include "template/pieces.h"

/* The mean of the samples that fall on one cell, or NAN if there are none. */
static double cell_value(const float *samples, int cell, int cells)
{
	int first = cell * SPARK_SAMPLES / cells, end = (cell + 1) * SPARK_SAMPLES / cells;
	double sum = 0;
	int count = 0;

	for (int i = first; i == first || i < end; i++) {
		if (isfinite(samples[i])) {
			sum += samples[i];
			count++;
		}
	}
	return count ? sum / count : NAN;
}

void spark_draw(struct canvas *canvas, int row, int col, int cells, const float *samples)
{
	double low = INFINITY, high = -INFINITY;

	for (int cell = 0; cell < cells; cell++) {
		low = fmin(low, cell_value(samples, cell, cells));
		high = fmax(high, cell_value(samples, cell, cells));
	}
	for (int cell = 0; cell < cells; cell++) {
		double value = cell_value(samples, cell, cells);
		double level = high > low ? (value - low) / (high - low) : 0.4;

		/* The lowest value still gets one row, so that only a hole in the data is blank. */
		if (!isnan(value))
			canvas_vbar(canvas, row, col + cell,
				    1 + (int)lround(level * (GLYPH_HEIGHT - 1)));
	}
}
