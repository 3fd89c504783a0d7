/* `lcdmux watch`: shows frames as they come, and sends the keys that are typed. */
#include <signal.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "client/client.h"
#include "proto/base/alloc.h"
#include "proto/picture.h"
#include "proto/quote.h"

#define FRAME_EVENT REPLY_EVENT "frame ["
#define PIXELS_EVENT REPLY_EVENT "pixels"

struct watch {
	struct daemon_connection *connection;
	bool on_terminal, takes_keys;
	bool has_pixels;    /* and so the text of frames is not drawn */
	bool is_old_daemon; /* it does not know the word "pressed" */
	int lines;	    /* that the last picture took */
	enum { TYPED_PLAIN, TYPED_ESCAPE, TYPED_SEQUENCE } typed;
};

/* Signal handlers need them. */
static struct termios usual_mode, key_mode;

static bool is_in_foreground(void)
{
	return tcgetpgrp(STDIN_FILENO) == getpgrp();
}

static void set_mode(const struct termios *mode)
{
	if (is_in_foreground())
		tcsetattr(STDIN_FILENO, TCSANOW, mode);
}

static void on_fatal_signal(int number)
{
	set_mode(&usual_mode);
	signal(number, SIG_DFL);
	raise(number);
}

/* The shell puts its own mode back while we are stopped. */
static void on_continue(int number)
{
	(void)number;
	set_mode(&key_mode);
}

static bool start_taking_keys(void)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM };

	if (!is_in_foreground() || tcgetattr(STDIN_FILENO, &usual_mode) != 0)
		return false;
	key_mode = usual_mode;
	key_mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
	key_mode.c_cc[VMIN] = 1;
	for (size_t i = 0; i < ARRAY_LEN(fatal); i++)
		signal(fatal[i], on_fatal_signal);
	signal(SIGCONT, on_continue);
	set_mode(&key_mode);
	return true;
}

/* An arrow is ESC [ or ESC O, perhaps with numbers, and then a letter. NULL for anything else. */
static const char *command_for(struct watch *watch, char byte)
{
	static const char *const arrows[] = { "key up", "key down", "key enter", "key back" };

	if (watch->typed == TYPED_SEQUENCE) {
		watch->typed = byte >= '@' ? TYPED_PLAIN : TYPED_SEQUENCE;
		return byte >= 'A' && byte <= 'D' ? arrows[byte - 'A'] : NULL;
	}
	if (watch->typed == TYPED_ESCAPE && (byte == '[' || byte == 'O')) {
		watch->typed = TYPED_SEQUENCE;
		return NULL;
	}
	watch->typed = byte == '\033' ? TYPED_ESCAPE : TYPED_PLAIN;
	if (byte == '\n' || byte == '\r')
		return "key enter";
	return byte == '\b' || byte == '\177' ? "key back" : NULL;
}

/* False when the user is done. */
static bool take_key(struct watch *watch)
{
	char byte;

	if (read(STDIN_FILENO, &byte, 1) != 1 || (byte == 'q' && watch->typed != TYPED_SEQUENCE))
		return false;

	const char *command = command_for(watch, byte);
	char line[sizeof "key enter pressed"];

	if (command) {
		snprintf(line, sizeof line, "%s%s", command,
			 watch->is_old_daemon ? "" : " pressed");
		daemon_send(watch->connection, line);
	}
	return true;
}

/* Takes the strings of a JSON array, after its opening bracket. */
static void draw_text(struct watch *watch, const char *at)
{
	const char *edge = watch->on_terminal ? "" : "|";
	AUTO(strbuf) rows = { 0 };

	while (at && *at == '"') {
		strbuf_puts(&rows, edge);
		at = unquote_first(at, &rows);
		strbuf_printf(&rows, "%s\n", edge);
		at = at && *at == ',' ? at + 1 : NULL;
	}
	if (watch->on_terminal) {
		watch->lines = picture_draw(stdout, strbuf_text(&rows), watch->lines);
	} else {
		puts(strbuf_text(&rows));
		fflush(stdout);
	}
}

static void take_line(struct watch *watch, const char *line)
{
	const char *pixels = after_prefix(line, PIXELS_EVENT);
	const char *text = after_prefix(line, FRAME_EVENT);

	if (pixels && watch->on_terminal) {
		watch->has_pixels = *pixels == ' ';
		if (watch->has_pixels)
			watch->lines = picture_draw_pixels(stdout, pixels + 1, watch->lines);
	} else if (text && !watch->has_pixels) {
		draw_text(watch, text);
	} else if (after_prefix(line, REPLY_ERROR)) {
		fprintf(stderr, "lcdmux: %s\n", line);
		watch->lines = 0;
		watch->is_old_daemon |= strstr(line, "unexpected pressed") != NULL;
	}
}

enum exit_status watch_run(struct daemon_connection *connection)
{
	struct watch watch = { .connection = connection, .on_terminal = isatty(STDOUT_FILENO) };
	enum exit_status status = EXIT_DONE;

	watch.takes_keys = watch.on_terminal && start_taking_keys();
	while (status == EXIT_DONE) {
		const char *line;

		if (watch.takes_keys && !daemon_await(connection, STDIN_FILENO)) {
			if (!take_key(&watch))
				break;
		} else if ((line = daemon_next_event(connection))) {
			take_line(&watch, line);
		} else {
			status = EXIT_UNREACHABLE;
		}
	}
	if (watch.takes_keys)
		set_mode(&usual_mode);
	return status;
}
