/* The lines of one message or request, run a turn at a time like those of a connection. */
#ifndef LCDMUX_NET_LINE_BATCH_H
#define LCDMUX_NET_LINE_BATCH_H

#include "hub/commands.h"
#include "net/lines.h"

/* Start with only sender set; end with line_batch_free(), which leaves it so. */
struct line_batch {
	enum sender sender;
	struct lines lines;
	bool has_lines;

	/* Of the lines that have run. */
	struct strbuf reply;
	bool refused;
	enum error_code first_refusal;
};

/* Copies the text. */
void line_batch_add(struct line_batch *batch, const char *text, size_t length);

/* Fails once the replies pass their limit, and then leaves no lines to run. */
bool line_batch_run_turn(struct line_batch *batch, struct hub *hub, struct error *error);

void line_batch_free(struct line_batch *batch);

#endif
