/* The client's connection to the daemon. Whatever fails is explained on standard error. */
#ifndef LCDMUX_CLIENT_LINK_H
#define LCDMUX_CLIENT_LINK_H

#include <stdio.h>

#include "proto/base/error.h"
#include "proto/base/strbuf.h"
#include "proto/exit.h"

/* Start with { 0 }; end with link_close(), whether or not it opened. */
struct link {
	bool is_open;
	int fd;
	struct strbuf input; /* starts with the line that was read last */
	size_t line_size;    /* of that line, with its end */
};

/* target is HOST, HOST:PORT or [IPV6]:PORT. Presents $LCDMUX_TOKEN if that is set. */
enum exit_status link_open(struct link *link, const char *target);
void link_close(struct link *link);

/* Sends one line, and appends the data lines of its reply, without their prefix, to data. */
enum exit_status link_ask(struct link *link, const char *line, struct strbuf *data);

/* Whether the last reply was this error. */
bool link_was_refused_as(const struct link *link, enum error_code code);

/* Between commands: whether it is open, and the daemon has not closed it. */
bool link_is_usable(const struct link *link);

/* Sends one line. Its reply comes among the events. */
void link_send(const struct link *link, const char *line);

/* Waits until there is an event to read (true), or until other_fd is readable (false). */
bool link_await(const struct link *link, int other_fd);

/* Waits for as long as it takes. Returns a line that lasts until the next call, or NULL. */
const char *link_next_event(struct link *link);

#endif
