/* The command lines of one MQTT message or HTTP request, run one time slice at a time. */
#pragma once

#include "hub/commands.h"
#include "net/lines.h"

/* Start with only sender set; end with line_batch_free(). */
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

/* Runs lines for one time slice; call again while has_lines is set. If the replies pass their
 * limit, it fails and drops the remaining lines. */
bool line_batch_run_slice(struct line_batch *batch, struct hub *hub, struct error *error);

/* Keeps sender, so that the batch can be used again. */
void line_batch_free(struct line_batch *batch);
