/* Collects what a template prints: as rows of pieces, or as plain text. */
#ifndef LCDMUX_TEMPLATE_OUTPUT_H
#define LCDMUX_TEMPLATE_OUTPUT_H

#include "template/value.h"

/* Start with room and either text, or rows and most_rows. */
struct output {
	size_t room; /* in bytes, for the text or for each row */
	struct strbuf *text;
	struct rows *rows; /* has at least one, the last being the one in hand */
	size_t most_rows;  /* 0 to leave line breaks in the one row */
	size_t used;
	bool full; /* so the rest of the template need not run */
};

void output_value(struct run *run, struct output *output, const struct value *value);

/* The template's own text, whose line breaks start rows. */
void output_literal(struct run *run, struct output *output, const char *text);

#endif
