/* What a template gives for the display: each row is a list of pieces, such as text or a bar, which
 * render/ then fits to the width. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/options.h"

enum { SPARK_SAMPLES = 120 };

enum piece_kind {
	PIECE_TEXT,
	PIECE_SCROLL,
	PIECE_BIG,
	PIECE_BAR,
	PIECE_SPARK,
	PIECE_CHART,
	PIECE_ICON, /* one with `rows`, or a picture; any other icon is text */
	PIECE_QR,
	/* From item(). Its text is the item's name, a line break, and any label. It is never drawn:
	 * items_lay_out() replaces it. */
	PIECE_ITEM,
};

struct piece {
	enum piece_kind kind;
	char *text;  /* all but BAR, SPARK and CHART; a tab, from `fill`, is a gap that stretches */
	int cells;   /* BAR, SPARK, CHART: the width, or 0 if none was given */
	int rows;    /* the height, or 0 if none was given */
	int modules; /* QR: across, with the least margin */
	uint32_t icon; /* ICON: the character of its text */
	bool inverse;
	bool decimal_comma;  /* SPARK: for the numbers at its scale */
	double level;	     /* BAR: from 0 to 1 */
	float *samples;	     /* SPARK (evenly spaced, oldest first), CHART; NAN where unknown */
	size_t sample_count; /* SPARK: SPARK_SAMPLES; CHART: at least 1 */
	double min, max;     /* SPARK, CHART: the scale; NAN for the lowest or highest drawn */
};

static inline bool piece_is_plain_text(const struct piece *piece)
{
	return piece->kind == PIECE_TEXT && !piece->inverse;
}

/* Start with { 0 }. Owns its items, with their text and samples. */
struct pieces {
	struct piece *items;
	size_t count;
};

/* Start with { 0 }. Owns its items. */
struct rows {
	struct pieces *items;
	size_t count;
	bool has_font; /* they have been laid out for `font`, and suit no other */
	enum font font;
};

/* Takes ownership of the piece's text and samples. */
void pieces_add(struct pieces *pieces, struct piece piece);

/* Appends a copy of the text, to the last piece if that is plain text. */
void pieces_add_text(struct pieces *pieces, const char *text);

/* Leaves the list empty and usable. */
void pieces_free(struct pieces *pieces);

/* Adds an empty row, and returns it. It moves when the next one is added. */
struct pieces *rows_add(struct rows *rows);

/* Leaves the list empty and usable. */
void rows_free(struct rows *rows);
