/* Recognises two kinds of client from the start of a stream. Telnet's negotiation is removed, since
 * it is no text. HTTP must be refused, since a web page could make a browser send commands in it.
 * No I/O. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Start with { 0 }. The members are private. */
struct sniffer {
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
	char word[12]; /* the start of the word being read */
	size_t word_length;
	bool known_method, fitting_target;
};

/* Takes the stream's next bytes. Removes negotiation in place, and returns how many remain. */
size_t sniffer_read(struct sniffer *sniffer, char *bytes, size_t length);

/* Known at the latest with the end of the first line. True for TLS and for a request line with any
 * method; not for "SAY /tmp is full". */
bool sniffer_is_http(const struct sniffer *sniffer);
