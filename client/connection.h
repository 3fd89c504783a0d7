/* The client's connection to the daemon. Whatever fails is explained on standard error. */
#pragma once

#include <stdio.h>

#include "proto/command.h"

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

/* Sends one line, and appends the data lines of its reply, without their prefix, to data. */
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
