#include "client/watch.h"

#include <string.h>
#include <unistd.h>

#include "proto/command.h"
#include "proto/picture.h"
#include "proto/quote.h"

#define FRAME_EVENT REPLY_EVENT "frame ["
#define PIXELS_EVENT REPLY_EVENT "pixels"

/* Appends each string of a JSON array, after its opening bracket, between two edges. */
static void read_rows(const char *at, const char *edge, struct strbuf *rows)
{
	while (at && *at == '"') {
		strbuf_puts(rows, edge);
		at = unquote_first(at, rows);
		strbuf_printf(rows, "%s\n", edge);
		at = at && *at == ',' ? at + 1 : NULL;
	}
}

enum exit_status watch_follow(struct link *link)
{
	bool on_terminal = isatty(STDOUT_FILENO);
	struct strbuf rows = { 0 };
	bool has_pixels = false;
	int lines = 0;

	for (const char *event; (event = link_next_event(link));) {
		if (on_terminal && strncmp(event, PIXELS_EVENT, strlen(PIXELS_EVENT)) == 0) {
			has_pixels = event[strlen(PIXELS_EVENT)] == ' ';
			if (has_pixels)
				lines = picture_draw_pixels(
					stdout, event + strlen(PIXELS_EVENT) + 1, lines);
		}
		if (has_pixels || strncmp(event, FRAME_EVENT, strlen(FRAME_EVENT)) != 0)
			continue;
		strbuf_clear(&rows);
		read_rows(event + strlen(FRAME_EVENT), on_terminal ? "" : "|", &rows);
		if (on_terminal) {
			lines = picture_draw(stdout, strbuf_text(&rows), lines);
		} else {
			puts(strbuf_text(&rows));
			fflush(stdout);
		}
	}
	strbuf_free(&rows);
	return EXIT_UNREACHABLE;
}
