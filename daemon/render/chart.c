#include "render/chart.h"

#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"

/* Where a line that never changes is drawn. */
#define FLAT_LEVEL 0.4

/* The mean of the samples that fall on one column, or NAN if there are none. */
static double column_value(struct chart chart, int column, int columns)
{
	int first = column * chart.count / columns, end = (column + 1) * chart.count / columns;
	double sum = 0;
	int count = 0;

	for (int i = first; i == first || i < end; i++) {
		if (isfinite(chart.samples[i])) {
			sum += chart.samples[i];
			count++;
		}
	}
	return count ? sum / count : NAN;
}

/* An end that is not given never crosses the other, which would turn the chart over. */
static void complete_scale(struct chart *chart, const double *values, int columns)
{
	double least = fmin(chart->low, chart->high), greatest = least;

	for (int i = 0; i < columns; i++) {
		least = fmin(least, values[i]);
		greatest = fmax(greatest, values[i]);
	}
	if (isnan(chart->low))
		chart->low = least;
	if (isnan(chart->high))
		chart->high = greatest;
}

void chart_draw(struct canvas *canvas, int row, int col, int cells, struct chart chart)
{
	int columns = cells * canvas_columns_per_cell(canvas);
	double *levels = xcalloc((size_t)columns, sizeof *levels);
	/* With one end given, a scale without height means that all values lie at or past it. */
	double flat = isnan(chart.low) == isnan(chart.high) ? FLAT_LEVEL : isnan(chart.low);

	for (int i = 0; i < columns; i++)
		levels[i] = column_value(chart, i, columns);
	complete_scale(&chart, levels, columns);
	for (int i = 0; i < columns; i++) {
		double level = (levels[i] - chart.low) / (chart.high - chart.low);

		if (!isnan(levels[i]))
			levels[i] = chart.high == chart.low ? flat : fmin(fmax(level, 0), 1);
	}
	canvas_graph(canvas, row, col, cells, levels);
	free(levels);
}
