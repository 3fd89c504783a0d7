#include "client/input.h"

#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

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

void input_read_all(struct strbuf *text)
{
	size_t line_start = 0;
	bool returned = false;

	/* A command that is merely slow to answer should not make cron send mail. */
	if (!isatty(STDERR_FILENO))
		ungetc(getchar(), stdin);
	schedule_hint(true);
	for (int byte; text->length <= MAX_LINE_BYTES && (byte = getchar()) != EOF;) {
		if (!byte || byte == '\r') {
			returned |= byte == '\r';
			continue;
		}
		if (returned && byte != '\n')
			cut_to(text, line_start);
		returned = false;
		strbuf_putc(text, (char)byte);
		if (byte == '\n')
			line_start = text->length;
	}
	schedule_hint(false);
	while (text->length && text->length <= MAX_LINE_BYTES &&
	       text->data[text->length - 1] == '\n')
		cut_to(text, text->length - 1);
}

bool input_read_line(struct strbuf *line)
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
