#include "setup/ask.h"

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/signalfd.h>
#include <termios.h>
#include <unistd.h>

#include "host/job.h"
#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "proto/base/words.h"
#include "proto/command.h"
#include "text/text.h"

/* A process has one terminal, and one set of signals. */
static struct {
	int signals;
	void (*undo)(void *owner);
	void *owner;
} dialogue;

void ask_begin(void (*undo)(void *owner), void *owner)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	sigset_t signals;

	sigemptyset(&signals);
	for (size_t i = 0; i < ARRAY_LEN(endings); i++)
		sigaddset(&signals, endings[i]);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	setvbuf(stdout, NULL, _IOLBF, 0);
	dialogue.signals = signalfd(-1, &signals, SFD_CLOEXEC);
	dialogue.undo = undo;
	dialogue.owner = owner;
}

/* A line without its break is no answer: it may have been cut short. */
static bool read_line(struct strbuf *line)
{
	struct pollfd watched[] = { { dialogue.signals, POLLIN, 0 }, { STDIN_FILENO, POLLIN, 0 } };
	char byte;

	while (poll(watched, 2, -1) > 0 && !watched[0].revents &&
	       read(STDIN_FILENO, &byte, 1) == 1) {
		if (byte == '\n')
			return true;
		if (byte != '\r')
			strbuf_putc(line, byte);
	}
	return false;
}

/* Echo goes off before the prompt shows, so that not even a quick paste is seen. */
static char *prompt(const char *question, const char *ending, bool hidden)
{
	struct termios before, quiet;
	AUTO(strbuf) line = { 0 };

	hidden = hidden && tcgetattr(STDIN_FILENO, &before) == 0;
	if (hidden) {
		quiet = before;
		quiet.c_lflag &= ~(tcflag_t)ECHO;
		tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
	}
	printf("%s%s ", question, ending);
	fflush(stdout);

	bool answered = read_line(&line);

	if (hidden)
		tcsetattr(STDIN_FILENO, TCSANOW, &before);
	if (hidden || !answered || !isatty(STDIN_FILENO))
		putchar('\n');
	if (answered)
		return text_to_utf8(strbuf_text(&line), line.length);
	dialogue.undo(dialogue.owner);
	job_exit(EXIT_REFUSED);
}

static char *prompt_trimmed(const char *question, const char *ending)
{
	char *answer = prompt(question, ending, false), *start = trim(answer);

	return memmove(answer, start, strlen(start) + 1);
}

/* What is shown may have come from the network. */
static __attribute__((format(printf, 1, 0))) char *printable(const char *format, va_list args)
{
	char *text = NULL;

	make_printable(allocated(vasprintf(&text, format, args) < 0 ? NULL : text));
	return text;
}

#define FORMAT_INTO(text, format)                 \
	do {                                      \
		va_list args;                     \
		va_start(args, format);           \
		(text) = printable(format, args); \
		va_end(args);                     \
	} while (0)

bool ask_yes(bool usual, const char *format, ...)
{
	AUTO_FREE char *question = NULL;

	FORMAT_INTO(question, format);
	for (;;) {
		AUTO_FREE char *answer = prompt_trimmed(question, usual ? " [Y/n]" : " [y/N]");

		if (!*answer)
			return usual;
		if (strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0)
			return true;
		if (strcasecmp(answer, "n") == 0 || strcasecmp(answer, "no") == 0)
			return false;
		puts("Please answer y or n.");
	}
}

void add_choice(struct strings *choices, const char *format, ...)
{
	char *choice;

	FORMAT_INTO(choice, format);
	strings_add(choices, choice);
}

size_t ask_choice(struct strings *choices, size_t usual, const char *format, ...)
{
	bool has_usual = usual < choices->count;
	AUTO_FREE char *ending = has_usual ? xasprintf(" [%zu]:", usual + 1) : xstrdup(":");
	AUTO_FREE char *question = NULL;
	int number = 0;
	struct error error;

	FORMAT_INTO(question, format);
	puts(question);
	for (size_t i = 0; i < choices->count; i++)
		printf("%3zu) %s\n", i + 1, choices->items[i]);
	while (!number) {
		AUTO_FREE char *answer = prompt_trimmed("Number", ending);

		if (!*answer && has_usual)
			number = (int)usual + 1;
		else if (!parse_integer(answer, 1, (int)choices->count, &number, &error))
			printf("Please answer with a number from 1 to %zu.\n", choices->count);
	}
	strings_free(choices);
	*choices = (struct strings){ 0 };
	return (size_t)number - 1;
}

char *ask_text(const char *usual, const char *format, ...)
{
	AUTO_FREE char *ending = usual ? xasprintf(" [%s]:", usual) : xstrdup(":");
	AUTO_FREE char *question = NULL;

	FORMAT_INTO(question, format);

	AUTO_FREE char *answer = prompt_trimmed(question, ending);

	return xstrdup(*answer || !usual ? answer : usual);
}

char *ask_secret(const char *format, ...)
{
	AUTO_FREE char *question = NULL;

	FORMAT_INTO(question, format);
	return prompt(question, ":", true);
}
