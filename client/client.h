/* What main.c calls in the client's other files. */
#pragma once

#include "client/connection.h"

/* Appends the protocol line for a verb and the words after it, which end with NULL. Quotes TEXT; if
 * that is "-", it is left out and *wants_input is set. Checks only the number of words. */
bool line_build(enum verb verb, char *const *words, struct strbuf *line, bool *wants_input,
		struct error *error);

/* Appends a space and the text, quoted. */
void line_add_text(struct strbuf *line, const char *text);

/* Reads all of standard input as TEXT, without NULs or final line ends. As on a terminal, text
 * after a carriage return replaces its line. If the input does not end soon, it prints a hint at
 * -f. It stops a little past MAX_LINE_BYTES, so that the daemon says that the text is too long. */
void input_read_all(struct strbuf *text);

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

/* Refuses a name whose ending promises a format other than SVG. */
bool snapshot_check_name(const char *path, struct error *error);

/* Saves the panel as SVG to path, or to standard output for "-". Writes nothing unless the daemon
 * has answered. */
enum exit_status snapshot_save(struct daemon_connection *connection, const char *path);

/* Returns, for free(), the target at which the daemon of a further panel listens, by the
 * configuration that `lcdmuxd --instance` reads; or NULL. */
char *instance_target(const char *name, struct error *error);

/* Prints, one a line, what may follow the words, which are ended by NULL. "NAME" stands for the
 * names of screens, which only the daemon knows. */
void complete_print(char *const *words);
