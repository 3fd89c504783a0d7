/* Splits the URL of a server into its parts. No I/O. */
#pragma once

#include <stdbool.h>

/* The characters that never need an escape (RFC 3986, section 2.3). */
#define URL_UNRESERVED "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~"

/* Flags, each for a scheme and its form with TLS, such as http:// and https://. */
enum url_protocol { URL_HTTP = 1, URL_WEBSOCKET = 2, URL_MQTT = 4 };

/* Every text is ASCII without spaces or control characters, and so is safe in an HTTP request. */
struct url {
	enum url_protocol protocol;
	bool tls;
	char host[256];	     /* an IPv6 address has no brackets */
	int port;	     /* the scheme's usual one, if none is written */
	char authority[264]; /* the host and any port, as written */
	char path[1024];     /* empty, or with its leading / */
	char query[2048];    /* empty, or with its leading ?; may hold a secret */
	bool has_fragment;   /* its text is dropped, since a server never gets it */
};

/* The caller words the message, and must not quote the URL, which may hold a password. */
enum url_result { URL_OK, URL_WRONG_SCHEME, URL_HAS_LOGIN, URL_MALFORMED };

/* protocols has the flags of those that the caller speaks. *out is set only with URL_OK. */
enum url_result url_parse(const char *text, unsigned protocols, struct url *out);

/* Cuts the last segment off the path of a URL that has no query or fragment. Returns false if there
 * is no path. */
bool url_shorten_path(char *text);
