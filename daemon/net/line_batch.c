#include "net/line_batch.h"

#include "host/clock.h"
#include "net/time_slice.h"

void line_batch_add(struct line_batch *batch, const char *text, size_t length)
{
	lines_add(&batch->lines, text, length);
	lines_add(&batch->lines, "\n", 1);
	batch->has_lines = true;
}

/* line is NULL for one that is too long. */
static bool run_line(struct line_batch *batch, struct hub *hub, char *line, struct error *error)
{
	if (line && command_is_blank(line))
		return true;
	if (batch->reply.length >= MAX_UNREAD_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the replies are past the limit of 256 KiB, so the remaining "
				 "lines were not run; send fewer at a time");
	if (!hub_run_line(hub, batch->sender, line, &batch->reply, error) && !batch->refused) {
		batch->refused = true;
		batch->first_refusal = error->code;
	}
	return true;
}

bool line_batch_run_slice(struct line_batch *batch, struct hub *hub, struct error *error)
{
	msec slice_ends = clock_mono() + TIME_SLICE;
	bool ok = true;

	do {
		char *line = NULL;

		batch->has_lines = lines_take(&batch->lines, &line) != LINE_NONE;
		if (batch->has_lines)
			batch->has_lines = ok = run_line(batch, hub, line, error);
	} while (batch->has_lines && clock_mono() < slice_ends);
	return ok;
}

void line_batch_free(struct line_batch *batch)
{
	lines_free(&batch->lines);
	strbuf_free(&batch->reply);
	*batch = (struct line_batch){ .sender = batch->sender };
}
