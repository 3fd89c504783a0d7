#include "services/mqtt/batch.h"

#include <string.h>

#include "hub/commands.h"
#include "net/turn.h"

void batch_add(struct batch *batch, const char *text)
{
	lines_add(&batch->lines, text, strlen(text));
	lines_add(&batch->lines, "\n", 1);
	batch->has_lines = true;
}

/* line is NULL for one that is too long. */
static bool run_line(struct batch *batch, struct hub *hub, char *line, struct error *error)
{
	if (line && command_is_blank(line))
		return true;
	if (batch->reply.length >= MAX_UNREAD_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the replies are past the limit of 256 KiB, so the remaining "
				 "lines were not run; send fewer at a time");
	hub_run_line(hub, SENDER_BROKER, line, &batch->reply, error);
	return true;
}

bool batch_run_turn(struct batch *batch, struct hub *hub, struct error *error)
{
	struct turn turn = turn_start();
	bool ok = true;

	do {
		char *line = NULL;

		batch->has_lines = lines_take(&batch->lines, &line) != LINE_NONE;
		if (batch->has_lines)
			batch->has_lines = ok = run_line(batch, hub, line, error);
	} while (batch->has_lines && !turn_is_over(&turn));
	return ok;
}

void batch_free(struct batch *batch)
{
	lines_free(&batch->lines);
	strbuf_free(&batch->reply);
	*batch = (struct batch){ 0 };
}
