/* What the files of the client share. */
#pragma once

#include <stdio.h>

#include "proto/command.h"

/* connection.c: the connection to the daemon. Whatever fails is explained on standard error. */

/* Start with { 0 }; end with daemon_disconnect(), whether or not it opened. */
struct daemon_connection {
	bool is_open;
	int fd;
	struct strbuf input; /* starts with the line that was read last */
	size_t line_size;    /* of that line, with its end */
};

/* target is HOST, HOST:PORT or [IPV6]:PORT. Presents $LCDMUX_TOKEN if that is set. */
enum exit_status daemon_connect(struct daemon_connection *connection, const char *target);
void daemon_disconnect(struct daemon_connection *connection);

/* Sends one line, and appends the data lines of its reply, without their prefix, to data unless
 * that is NULL. */
enum exit_status daemon_ask(struct daemon_connection *connection, const char *line,
			    struct strbuf *data);

/* Whether the last reply was this error. */
bool daemon_refused_as(const struct daemon_connection *connection, enum error_code code);

/* Between commands: whether the connection is open, and the daemon has not closed it. */
bool daemon_is_connected(const struct daemon_connection *connection);

/* Sends one line. Its reply comes among the events. */
void daemon_send(const struct daemon_connection *connection, const char *line);

/* Waits until there is an event to read (true), or until other_fd is readable (false). */
bool daemon_await(const struct daemon_connection *connection, int other_fd);

/* Waits without a timeout for the next line. It is valid until the next call. Returns NULL if the
 * connection has closed. */
const char *daemon_next_event(struct daemon_connection *connection);

/* What follows the prefix in a line of the daemon's, or NULL if it does not start so. */
const char *after_prefix(const char *line, const char *prefix);

/* arguments.c */

/* Prints the error, and returns EXIT_USAGE. */
enum exit_status wrong_usage(const struct error *error);

/* Appends the protocol line for a verb and the words after it, which end with NULL. Quotes TEXT; if
 * that is "-", it is left out and *wants_input is set. Checks only the number of words. */
bool line_build(enum verb verb, char *const *words, struct strbuf *line, bool *wants_input,
		struct error *error);

/* Appends a space and the text, quoted. */
void line_add_text(struct strbuf *line, const char *text);

/* Prints, one a line, what may follow the words, which are ended by NULL. "NAME" stands for the
 * names of screens, which only the daemon knows. */
void complete_print(char *const *words);

/* What main.c calls in the other files. */

/* Reads all of standard input, and appends it as TEXT, without NULs or final line ends. As on a
 * terminal, text after a carriage return replaces its line. If the input does not end soon, it
 * prints a hint at -f. It stops a little past MAX_LINE_BYTES, so that the daemon says that the text
 * is too long. */
void line_add_input(struct strbuf *line);

/* Sends a command for each line of standard input; start is the command without its TEXT. Returns
 * at the end of input, or at a failure that the next line would meet too. */
enum exit_status follow_input(const char *target, enum verb verb, const char *start);

/* Call after `watch` has been sent; returns when the connection closes. On a terminal it redraws
 * one picture, sends the arrow keys as `key` commands, and ends at "q". Elsewhere it prints each
 * frame as |row| lines and an empty one. */
enum exit_status watch_run(struct daemon_connection *connection);

/* The client's own command; the daemon does not know it. */
#define SNAPSHOT_NAME "snapshot"
#define SNAPSHOT_ARGUMENT "FILE.svg"

/* Saves the panel as SVG to the file that the words name, or to standard output for "-". Writes
 * nothing unless the daemon has answered. */
enum exit_status snapshot_run(const char *target, char *const *words);

/* Returns, for free(), the target at which the daemon of a further panel listens, by the
 * configuration that `lcdmuxd --instance` reads; or NULL. */
char *instance_target(const char *name, struct error *error);
