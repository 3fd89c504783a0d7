#include "client/follow.h"

#include <string.h>
#include <strings.h>

#include "client/input.h"
#include "client/line.h"
#include "client/link.h"
#include "proto/base/limits.h"

struct follower {
	const char *target, *start;
	struct link link;
	bool scrolls;	     /* it sets all rows of a screen */
	int rows;	     /* how many lines are sent together */
	struct strbuf shown; /* the last of them, each with its LF */
};

static int count_lines(const char *text)
{
	int count = 0;

	for (; (text = strchr(text, '\n')); text++)
		count++;
	return count;
}

/* Also after a restart of the daemon, or after it has closed us for being idle. */
static enum exit_status stay_connected(struct follower *follower)
{
	if (link_is_usable(&follower->link))
		return EXIT_DONE;
	link_close(&follower->link);

	enum exit_status status = link_open(&follower->link, follower->target);
	struct strbuf frame = { 0 };

	if (status == EXIT_DONE && follower->scrolls)
		status = link_ask(&follower->link, "get", &frame);
	follower->rows = frame.length ? count_lines(strbuf_text(&frame)) : 1;
	strbuf_free(&frame);
	return status;
}

static enum exit_status send_text(struct follower *follower, const char *line)
{
	struct strbuf text = { 0 }, command = { 0 }, unused = { 0 };
	const char *kept = strbuf_text(&follower->shown);

	/* Old lines make room in the command too, or long ones would keep out all that follow. */
	for (;; kept = strchr(kept, '\n') + 1) {
		strbuf_clear(&text);
		strbuf_printf(&text, "%s%s", kept, line);
		strbuf_clear(&command);
		strbuf_puts(&command, follower->start);
		line_add_text(&command, strbuf_text(&text));
		if (!*kept ||
		    (count_lines(kept) < follower->rows && command.length <= MAX_LINE_BYTES))
			break;
	}

	enum exit_status status = link_ask(&follower->link, strbuf_text(&command), &unused);

	if (status == EXIT_DONE) {
		strbuf_clear(&follower->shown);
		strbuf_printf(&follower->shown, "%s\n", strbuf_text(&text));
	}
	strbuf_free(&text);
	strbuf_free(&command);
	strbuf_free(&unused);
	return status;
}

enum exit_status follow_input(const char *target, enum verb verb, const char *start)
{
	struct follower follower = {
		.target = target,
		.start = start,
		.scrolls = verb == VERB_SET && strcasecmp(strrchr(start, ' '), " all") == 0,
	};
	enum exit_status status = stay_connected(&follower);
	struct strbuf line = { 0 };
	bool lost_a_line = false;

	while (status == EXIT_DONE && input_read_line(&line)) {
		const char *text = strbuf_text(&line);

		if (verb == VERB_SAY && !text[strspn(text, " \t")])
			continue;
		status = stay_connected(&follower);
		if (status == EXIT_DONE)
			status = send_text(&follower, text);
		if (status == EXIT_REFUSED &&
		    (link_was_refused_as(&follower.link, ERROR_TOO_LONG) ||
		     link_was_refused_as(&follower.link, ERROR_FULL))) {
			lost_a_line = true;
			status = EXIT_DONE;
		}
	}
	link_close(&follower.link);
	strbuf_free(&follower.shown);
	strbuf_free(&line);
	return status == EXIT_DONE && lost_a_line ? EXIT_REFUSED : status;
}
