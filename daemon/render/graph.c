/* Bars, sparks and charts: from their numbers to the levels that a canvas draws. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "render/internal.h"

/* Where a line that never changes is drawn. */
#define FLAT_LEVEL 0.4

struct chart {
	const float *samples; /* NAN is a hole */
	int count;	      /* at least one */
	double low, high;     /* the ends of the scale; NAN for the least or greatest drawn */
};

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

/* Stretches or averages the samples to so many levels, for free(). Completes the scale. */
static double *levels_of(struct chart *chart, int columns)
{
	double *levels = xcalloc((size_t)columns, sizeof *levels);
	/* With one end given, a scale without height means that all values lie at or past it. */
	double flat = isnan(chart->low) == isnan(chart->high) ? FLAT_LEVEL : isnan(chart->low);

	for (int i = 0; i < columns; i++)
		levels[i] = column_value(*chart, i, columns);
	complete_scale(chart, levels, columns);
	for (int i = 0; i < columns; i++) {
		double level = (levels[i] - chart->low) / (chart->high - chart->low);

		if (!isnan(levels[i]))
			levels[i] = chart->high == chart->low ? flat : fmin(fmax(level, 0), 1);
	}
	return levels;
}

struct label {
	char text[24];
};

/* One end of a scale, with the fewest decimals that tell the span to about a tenth. */
static struct label label_of(double value, double span, bool decimal_comma)
{
	enum { MAX_DECIMALS = 4 };
	double size = fabs(value) + span, unit = size >= 1e7 && span >= 1e5   ? 1e6
						 : size >= 1e4 && span >= 1e3 ? 1e3
									      : 1;
	struct label label;
	int decimals = 0;

	while (span > 0 && decimals < MAX_DECIMALS && span / unit * pow(10, decimals) < 10)
		decimals++;
	/* Adding 0 turns -0 into 0. */
	value = span > 0 ? round(value / unit * pow(10, decimals)) / pow(10, decimals) + 0.0
			 : value;
	if (span > 0 && size < 1e12)
		snprintf(label.text, sizeof label.text, "%.*f%s", decimals, value,
			 unit == 1     ? ""
			 : unit == 1e3 ? "k"
				       : "M");
	else
		snprintf(label.text, sizeof label.text, "%g", span > 0 ? value * unit : value);

	char *point = strchr(label.text, '.');

	if (point && decimal_comma)
		*point = ',';
	return label;
}

static void draw_tall(struct canvas *canvas, struct block block, const struct piece *graph,
		      struct chart chart)
{
	int columns = block.cols * canvas_columns_per_cell(canvas);
	bool is_line = graph->kind == PIECE_SPARK && canvas->display->width;
	int count = is_line || chart.count < columns ? chart.count : columns;
	AUTO_FREE double *levels = levels_of(&chart, count);
	struct label low = label_of(chart.low, chart.high - chart.low, graph->decimal_comma);
	struct label high = label_of(chart.high, chart.high - chart.low, graph->decimal_comma);

	canvas_figure(canvas, block,
		      &(struct figure){ is_line ? FIGURE_LINE : FIGURE_COLUMNS, .levels = levels,
					.count = count, .low = low.text, .high = high.text });
}

void graph_draw(struct canvas *canvas, struct block block, const struct piece *graph)
{
	struct chart chart = { graph->samples, (int)graph->sample_count, graph->min, graph->max };

	if (block.cols < 1) /* the rest of the row has taken all cells */
		return;
	if (graph->kind == PIECE_BAR && block.rows > 1) {
		canvas_figure(canvas, block,
			      &(struct figure){ FIGURE_BAR, .levels = &graph->level });
	} else if (graph->kind == PIECE_BAR) {
		canvas_gauge(canvas, block.row, block.col, block.cols, graph->level);
	} else if (block.rows > 1) {
		draw_tall(canvas, block, graph, chart);
	} else {
		AUTO_FREE double *levels =
			levels_of(&chart, block.cols * canvas_columns_per_cell(canvas));

		canvas_graph(canvas, block.row, block.col, block.cols, levels);
	}
}
