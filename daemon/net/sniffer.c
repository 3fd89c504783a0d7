#include "net/sniffer.h"

#include <ctype.h>
#include <string.h>

#include "proto/base/str.h"

#define HTTP_METHODS "GET HEAD POST PUT DELETE PATCH TRACE OPTIONS CONNECT"

/* RFC 854: a command follows IAC. WILL to DONT take an option; SB takes all up to IAC SE. */
enum { SE = 240, SB = 250, WILL = 251, DONT = 254, IAC = 255 };

/* IAC is also the letter ÿ of Latin-1, so it counts only in a stream that opens like this. */
static bool negotiates(const unsigned char *bytes, size_t length)
{
	return bytes[0] == IAC && (length == 1 || (bytes[1] >= SB && bytes[1] <= DONT));
}

/* Returns whether the byte is text. */
static bool follow_telnet(struct sniffer *sniffer, unsigned char byte)
{
	switch (sniffer->telnet) {
	case TELNET_TEXT:
		sniffer->telnet = byte == IAC ? TELNET_COMMAND : TELNET_TEXT;
		return byte != IAC;
	case TELNET_COMMAND:
		if (byte >= WILL && byte <= DONT)
			sniffer->telnet = TELNET_OPTION;
		else
			sniffer->telnet = byte == SB ? TELNET_DETAILS : TELNET_TEXT;
		return byte == IAC;
	case TELNET_OPTION:
		sniffer->telnet = TELNET_TEXT;
		return false;
	case TELNET_DETAILS:
		sniffer->telnet = byte == IAC ? TELNET_DETAILS_END : TELNET_DETAILS;
		return false;
	case TELNET_DETAILS_END:
		sniffer->telnet = byte == SE ? TELNET_TEXT : TELNET_DETAILS;
		return false;
	case TELNET_UNKNOWN:
	case TELNET_NO:
		break;
	}
	return true;
}

static bool is_version(const char *word)
{
	return has_prefix(word, "HTTP/") && isdigit((unsigned char)word[5]) &&
	       !word[5 + strspn(word + 5, "0123456789.")];
}

static void end_word(struct sniffer *sniffer, bool ends_line)
{
	if (sniffer->http == IN_HTTP_METHOD && !ends_line) {
		sniffer->known_method = name_is_among(sniffer->word, HTTP_METHODS);
		sniffer->http = IN_HTTP_TARGET;
	} else if (sniffer->http == IN_HTTP_TARGET && !ends_line && sniffer->fitting_target) {
		sniffer->http = IN_HTTP_VERSION;
	} else if (sniffer->http == IN_HTTP_VERSION && ends_line && is_version(sniffer->word)) {
		sniffer->http = IS_HTTP;
	} else {
		sniffer->http = NOT_HTTP;
	}
	memset(sniffer->word, 0, sizeof sniffer->word);
	sniffer->word_length = 0;
}

static void follow_http(struct sniffer *sniffer, char byte)
{
	bool is_first = sniffer->word_length == 0;

	if (byte == ' ' || byte == '\r' || byte == '\n') {
		if (!is_first || sniffer->http != IN_HTTP_METHOD)
			end_word(sniffer, byte != ' ');
		return;
	}
	if (sniffer->word_length < sizeof sniffer->word - 1)
		sniffer->word[sniffer->word_length++] = byte;
	/* A TLS ClientHello, parts of which a web page can choose too. */
	if (sniffer->http == IN_HTTP_METHOD && strcmp(sniffer->word, "\x16\x03") == 0)
		sniffer->http = IS_HTTP;
	if (sniffer->http != IN_HTTP_TARGET)
		return;
	/* A path, "*", or what a proxy is asked for: a URL, or HOST:PORT. */
	sniffer->fitting_target |= byte == ':' || (is_first && (byte == '/' || byte == '*'));
	if (sniffer->known_method && is_first && byte == '/')
		sniffer->http = IS_HTTP;
}

size_t sniffer_read(struct sniffer *sniffer, char *bytes, size_t length)
{
	size_t kept = 0;

	if (sniffer->telnet == TELNET_UNKNOWN && length)
		sniffer->telnet =
			negotiates((unsigned char *)bytes, length) ? TELNET_TEXT : TELNET_NO;
	for (size_t i = 0; i < length; i++) {
		if (sniffer->telnet == TELNET_NO && sniffer->http >= NOT_HTTP)
			return length;
		if (!follow_telnet(sniffer, (unsigned char)bytes[i]))
			continue;
		bytes[kept] = bytes[i];
		/* Telnet's Return key may send CR NUL. */
		if (sniffer->telnet != TELNET_NO && !bytes[kept])
			bytes[kept] = '\n';
		if (sniffer->http < NOT_HTTP)
			follow_http(sniffer, bytes[kept]);
		kept++;
	}
	return kept;
}

bool sniffer_is_http(const struct sniffer *sniffer)
{
	return sniffer->http == IS_HTTP;
}
