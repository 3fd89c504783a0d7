/* Standard input as the TEXT of a command: all at once for "-", or line by line with -f. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/time.h>
#include <unistd.h>

#include "client/client.h"
#include "proto/base/alloc.h"
#include "proto/base/limits.h"

static void print_hint(int signal)
{
	static const char hint[] =
		"lcdmux: waiting for standard input to end; to send each line as "
		"it comes, use: lcdmux -f COMMAND ... -\n";
	ssize_t ignored = write(STDERR_FILENO, hint, sizeof hint - 1);

	(void)signal, (void)ignored;
}

static void schedule_hint(bool wanted)
{
	struct sigaction action = { .sa_handler = print_hint, .sa_flags = SA_RESTART };
	struct itimerval wait = { .it_value = { 1, 500000 } };

	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, wanted ? &wait : &(struct itimerval){ 0 }, NULL);
}

static void cut_to(struct strbuf *text, size_t length)
{
	if (text->data)
		text->data[text->length = length] = '\0';
}

void line_add_input(struct strbuf *line)
{
	AUTO(strbuf) text = { 0 };
	size_t line_start = 0;
	bool returned = false;

	/* A command that is merely slow to answer should not make cron send mail. */
	if (!isatty(STDERR_FILENO))
		ungetc(getchar(), stdin);
	schedule_hint(true);
	for (int byte; text.length <= MAX_LINE_BYTES && (byte = getchar()) != EOF;) {
		if (!byte || byte == '\r') {
			returned |= byte == '\r';
			continue;
		}
		if (returned && byte != '\n')
			cut_to(&text, line_start);
		returned = false;
		strbuf_putc(&text, (char)byte);
		if (byte == '\n')
			line_start = text.length;
	}
	schedule_hint(false);
	while (text.length && text.length <= MAX_LINE_BYTES && text.data[text.length - 1] == '\n')
		cut_to(&text, text.length - 1);
	line_add_text(line, strbuf_text(&text));
}

/* Reads a line, which a carriage return ends too. Returns false at the end of input. Keeps a little
 * more than MAX_LINE_BYTES, so that the daemon says that the text is too long. */
static bool read_input_line(struct strbuf *line)
{
	static bool returned; /* the line before ended with CR, which an LF may follow */

	strbuf_clear(line);
	for (int byte; (byte = getchar()) != EOF;) {
		if (byte != '\r' && byte != '\n') {
			if (byte && line->length <= MAX_LINE_BYTES)
				strbuf_putc(line, (char)byte);
		} else if (line->length || (byte == '\n' && !returned)) {
			returned = byte == '\r';
			return true;
		} else if (byte == '\n') {
			returned = false;
		}
	}
	return line->length > 0;
}

struct follower {
	const char *target, *start;
	struct daemon_connection connection;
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
	if (daemon_is_connected(&follower->connection))
		return EXIT_DONE;
	daemon_disconnect(&follower->connection);

	enum exit_status status = daemon_connect(&follower->connection, follower->target);
	AUTO(strbuf) frame = { 0 };

	if (status == EXIT_DONE && follower->scrolls)
		status = daemon_ask(&follower->connection, "get", &frame);
	follower->rows = frame.length ? count_lines(strbuf_text(&frame)) : 1;
	return status;
}

static enum exit_status send_text(struct follower *follower, const char *line)
{
	AUTO(strbuf) text = { 0 }, command = { 0 };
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

	enum exit_status status = daemon_ask(&follower->connection, strbuf_text(&command), NULL);

	if (status == EXIT_DONE) {
		strbuf_clear(&follower->shown);
		strbuf_printf(&follower->shown, "%s\n", strbuf_text(&text));
	}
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
	AUTO(strbuf) line = { 0 };
	bool lost_a_line = false;

	while (status == EXIT_DONE && read_input_line(&line)) {
		const char *text = strbuf_text(&line);

		if (verb == VERB_SAY && !text[strspn(text, " \t")])
			continue;
		status = stay_connected(&follower);
		if (status == EXIT_DONE)
			status = send_text(&follower, text);
		if (status == EXIT_REFUSED &&
		    (daemon_refused_as(&follower.connection, ERROR_TOO_LONG) ||
		     daemon_refused_as(&follower.connection, ERROR_FULL))) {
			lost_a_line = true;
			status = EXIT_DONE;
		}
	}
	daemon_disconnect(&follower.connection);
	strbuf_free(&follower.shown);
	return status == EXIT_DONE && lost_a_line ? EXIT_REFUSED : status;
}
