/* What a row is made of once its template has run, before it is fitted to a width. */
#ifndef LCDMUX_TEMPLATE_PIECES_H
#define LCDMUX_TEMPLATE_PIECES_H

#include <stddef.h>

enum { SPARK_SAMPLES = 120 };

enum piece_kind { PIECE_TEXT, PIECE_SCROLL, PIECE_BIG, PIECE_BAR, PIECE_SPARK, PIECE_CHART };

struct piece {
	enum piece_kind kind;
	char *text;	/* TEXT, SCROLL, BIG: clean; a tab is a gap, and `fill` is a tab */
	int cells;	/* BAR, SPARK, CHART: the width, or 0 if none was given */
	double level;	/* BAR: from 0 to 1 */
	float *samples; /* SPARK: evenly over the window, oldest first; CHART; NAN for a hole */
	size_t sample_count; /* SPARK: SPARK_SAMPLES; CHART: at least 1 */
	double min, max;     /* SPARK, CHART: the scale; NAN for the lowest or highest drawn */
};

/* Start with { 0 }. Owns its items, and they their text and samples. */
struct pieces {
	struct piece *items;
	size_t count;
};

/* Start with { 0 }. Owns its items. */
struct rows {
	struct pieces *items;
	size_t count;
};

/* Takes over the piece's text and samples. */
void pieces_add(struct pieces *pieces, struct piece piece);

/* Copies clean text, joining it to a text piece before it. */
void pieces_add_text(struct pieces *pieces, const char *text);

/* Leaves the list empty and usable. */
void pieces_free(struct pieces *pieces);

/* Adds an empty row. */
void rows_add(struct rows *rows);

/* Leaves the list empty and usable. */
void rows_free(struct rows *rows);

#endif
