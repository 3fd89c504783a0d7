/* Tells from how a stream opens who is at the other end: a telnet client, whose negotiation is no
 * text; or something that speaks HTTP, which a hostile page could fill with commands. No I/O. */
#ifndef LCDMUX_NET_OPENING_H
#define LCDMUX_NET_OPENING_H

#include <stdbool.h>
#include <stddef.h>

/* Start with { 0 }. The members are its own. */
struct opening {
	enum {
		TELNET_UNKNOWN,
		TELNET_NO,
		TELNET_TEXT,
		TELNET_COMMAND,
		TELNET_OPTION,
		TELNET_DETAILS,
		TELNET_DETAILS_END
	} telnet;
	enum { IN_HTTP_METHOD, IN_HTTP_TARGET, IN_HTTP_VERSION, NOT_HTTP, IS_HTTP } http;
	char word[12]; /* the start of the one being read */
	size_t word_length;
	bool known_method, fitting_target;
};

/* Takes the stream's next bytes. Removes negotiation in place, and returns how many remain. */
size_t opening_read(struct opening *opening, char *bytes, size_t length);

/* Known at the latest with the end of the first line. True for TLS and for a request line with any
 * method; not for "SAY /tmp is full". */
bool opening_is_http(const struct opening *opening);

#endif
