#include "net/opening.h"

#include <ctype.h>
#include <string.h>

#include "proto/base/alloc.h"

/* RFC 854: a command follows IAC. WILL to DONT take an option; SB takes all up to IAC SE. */
enum { SE = 240, SB = 250, WILL = 251, DONT = 254, IAC = 255 };

/* IAC is also the letter ÿ of Latin-1, so it counts only in a stream that opens like this. */
static bool negotiates(const unsigned char *bytes, size_t length)
{
	return bytes[0] == IAC && (length == 1 || (bytes[1] >= SB && bytes[1] <= DONT));
}

/* Returns whether the byte is text. */
static bool follow_telnet(struct opening *opening, unsigned char byte)
{
	switch (opening->telnet) {
	case TELNET_TEXT:
		opening->telnet = byte == IAC ? TELNET_COMMAND : TELNET_TEXT;
		return byte != IAC;
	case TELNET_COMMAND:
		if (byte >= WILL && byte <= DONT)
			opening->telnet = TELNET_OPTION;
		else
			opening->telnet = byte == SB ? TELNET_DETAILS : TELNET_TEXT;
		return byte == IAC;
	case TELNET_OPTION:
		opening->telnet = TELNET_TEXT;
		return false;
	case TELNET_DETAILS:
		opening->telnet = byte == IAC ? TELNET_DETAILS_END : TELNET_DETAILS;
		return false;
	case TELNET_DETAILS_END:
		opening->telnet = byte == SE ? TELNET_TEXT : TELNET_DETAILS;
		return false;
	case TELNET_UNKNOWN:
	case TELNET_NO:
		break;
	}
	return true;
}

static bool is_known_method(const char *word)
{
	static const char methods[][8] = { "GET",   "HEAD",  "POST",	"PUT",	  "DELETE",
					   "PATCH", "TRACE", "OPTIONS", "CONNECT" };

	for (size_t i = 0; i < ARRAY_LEN(methods); i++)
		if (strcmp(word, methods[i]) == 0)
			return true;
	return false;
}

static bool is_version(const char *word)
{
	return strncmp(word, "HTTP/", 5) == 0 && isdigit((unsigned char)word[5]) &&
	       !word[5 + strspn(word + 5, "0123456789.")];
}

static void end_word(struct opening *opening, bool ends_line)
{
	if (opening->http == IN_HTTP_METHOD && !ends_line) {
		opening->known_method = is_known_method(opening->word);
		opening->http = IN_HTTP_TARGET;
	} else if (opening->http == IN_HTTP_TARGET && !ends_line && opening->fitting_target) {
		opening->http = IN_HTTP_VERSION;
	} else if (opening->http == IN_HTTP_VERSION && ends_line && is_version(opening->word)) {
		opening->http = IS_HTTP;
	} else {
		opening->http = NOT_HTTP;
	}
	memset(opening->word, 0, sizeof opening->word);
	opening->word_length = 0;
}

static void follow_http(struct opening *opening, char byte)
{
	bool is_first = opening->word_length == 0;

	if (byte == ' ' || byte == '\r' || byte == '\n') {
		if (!is_first || opening->http != IN_HTTP_METHOD)
			end_word(opening, byte != ' ');
		return;
	}
	if (opening->word_length < sizeof opening->word - 1)
		opening->word[opening->word_length++] = byte;
	/* A page can choose parts of a TLS greeting too. */
	if (opening->http == IN_HTTP_METHOD && strcmp(opening->word, "\x16\x03") == 0)
		opening->http = IS_HTTP;
	if (opening->http != IN_HTTP_TARGET)
		return;
	/* A path, "*", or what a proxy is asked for: a URL, or HOST:PORT. */
	opening->fitting_target |= byte == ':' || (is_first && (byte == '/' || byte == '*'));
	if (opening->known_method && is_first && byte == '/')
		opening->http = IS_HTTP;
}

size_t opening_read(struct opening *opening, char *bytes, size_t length)
{
	size_t kept = 0;

	if (opening->telnet == TELNET_UNKNOWN && length)
		opening->telnet =
			negotiates((unsigned char *)bytes, length) ? TELNET_TEXT : TELNET_NO;
	for (size_t i = 0; i < length; i++) {
		if (opening->telnet == TELNET_NO && opening->http >= NOT_HTTP)
			return length;
		if (!follow_telnet(opening, (unsigned char)bytes[i]))
			continue;
		bytes[kept] = bytes[i];
		/* Telnet's Return key may send CR NUL. */
		if (opening->telnet != TELNET_NO && !bytes[kept])
			bytes[kept] = '\n';
		if (opening->http < NOT_HTTP)
			follow_http(opening, bytes[kept]);
		kept++;
	}
	return kept;
}

bool opening_is_http(const struct opening *opening)
{
	return opening->http == IS_HTTP;
}
