#include "net/url.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"

/* Browsers leave [ ] and | unescaped too, so pasted URLs have them. */
#define PATH_AND_QUERY URL_UNRESERVED "%!$&'()*+,;=:@/?[]|"

static const struct scheme {
	char prefix[9];
	enum url_protocol protocol;
	bool tls;
	int port;
} schemes[] = {
	{ "http://", URL_HTTP, false, 80 },    { "https://", URL_HTTP, true, 443 },
	{ "ws://", URL_WEBSOCKET, false, 80 }, { "wss://", URL_WEBSOCKET, true, 443 },
	{ "mqtt://", URL_MQTT, false, 1883 },  { "mqtts://", URL_MQTT, true, 8883 },
};

static const struct scheme *find_scheme(const char *text)
{
	for (size_t i = 0; i < ARRAY_LEN(schemes); i++)
		if (strncasecmp(text, schemes[i].prefix, strlen(schemes[i].prefix)) == 0)
			return &schemes[i];
	return NULL;
}

/* Moves *text on to the first of `ends`, and copies what it passes into `part`, which is zeroed.
 * Returns false if that does not fit, or has a character that needs an escape. */
static bool take_part(const char **text, const char *ends, char *part, size_t size)
{
	size_t length = strcspn(*text, ends);

	if (length >= size || strspn(*text, PATH_AND_QUERY) < length)
		return false;
	memcpy(part, *text, length);
	*text += length;
	return true;
}

/* An IPv6 address may end in a zone, as in [fe80::1%eth0]. */
static bool split_authority(struct url *url)
{
	bool bracketed = url->authority[0] == '[';
	const char *host = url->authority + bracketed;
	size_t length = strspn(host, bracketed ? URL_UNRESERVED ":%" : URL_UNRESERVED);
	const char *rest = host + length;
	struct error unused;

	if (!length || length >= sizeof url->host || (bracketed && *rest++ != ']'))
		return false;
	memcpy(url->host, host, length);
	return !*rest ||
	       (*rest == ':' && parse_integer(rest + 1, 1, UINT16_MAX, &url->port, &unused));
}

enum url_result url_parse(const char *text, unsigned protocols, struct url *out)
{
	const struct scheme *scheme = find_scheme(text);

	if (!scheme || !(protocols & scheme->protocol))
		return URL_WRONG_SCHEME;

	struct url url = { .protocol = scheme->protocol, .tls = scheme->tls, .port = scheme->port };
	const char *rest = text + strlen(scheme->prefix);

	if (!take_part(&rest, "/?#", url.authority, sizeof url.authority) || !split_authority(&url))
		return strchr(text, '@') ? URL_HAS_LOGIN : URL_MALFORMED;
	if (!take_part(&rest, "?#", url.path, sizeof url.path) ||
	    !take_part(&rest, "#", url.query, sizeof url.query))
		return URL_MALFORMED;
	url.has_fragment = *rest == '#';
	*out = url;
	return URL_OK;
}

bool url_shorten_path(char *text)
{
	const char *scheme_end = strstr(text, "://");
	char *slash = strrchr(text, '/');

	if (!scheme_end || slash < scheme_end + strlen("://"))
		return false;
	*slash = '\0';
	return true;
}
