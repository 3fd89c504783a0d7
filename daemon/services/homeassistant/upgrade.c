#include "services/homeassistant/upgrade.h"

/* The newer way to SHA-1 starts all of OpenSSL, which a plain connection need not pay for. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"

#define WEBSOCKET_GUID "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
#define HTTP_START "HTTP/1."
#define PASS_UPGRADES "check url, and that any proxy passes WebSockets on"

enum { SWITCHING_PROTOCOLS = 101 };

static const struct {
	int first, last;
	const char *advice;
} refusals[] = {
	{ 400, 400,
	  "check whether url needs https://; behind a proxy, check that it passes WebSockets on "
	  "and is among Home Assistant's trusted_proxies" },
	{ 401, 401, "a proxy wants a login of its own; let it pass /api/websocket without one" },
	{ 403, 403,
	  "look for this address in Home Assistant's ip_bans.yaml and in any proxy's rules" },
	{ 404, 404, "url should be the address of Home Assistant's start page, without a path" },
	{ 502, 504, "the proxy cannot reach Home Assistant, which may be starting" },
};

struct upgrade upgrade_start(const unsigned char nonce[UPGRADE_NONCE_BYTES])
{
	struct upgrade upgrade;
	unsigned char digest[SHA_DIGEST_LENGTH];
	SHA_CTX hash;

	EVP_EncodeBlock((unsigned char *)upgrade.key, nonce, UPGRADE_NONCE_BYTES);
	SHA1_Init(&hash);
	SHA1_Update(&hash, upgrade.key, strlen(upgrade.key));
	SHA1_Update(&hash, WEBSOCKET_GUID, strlen(WEBSOCKET_GUID));
	SHA1_Final(digest, &hash);
	EVP_EncodeBlock((unsigned char *)upgrade.proof, digest, sizeof digest);
	return upgrade;
}

char *upgrade_request(const struct upgrade *upgrade, const struct websocket_url *url)
{
	return xasprintf("GET %s HTTP/1.1\r\n"
			 "Host: %s\r\n"
			 "User-Agent: lcdmux/" LCDMUX_VERSION "\r\n"
			 "Upgrade: websocket\r\n"
			 "Connection: Upgrade\r\n"
			 "Sec-WebSocket-Key: %s\r\n"
			 "Sec-WebSocket-Version: 13\r\n\r\n",
			 url->path, url->authority, upgrade->key);
}

/* For free(); empty if there is none. The headers end in a blank line. */
static char *header_value(const char *headers, const char *name)
{
	size_t length = strlen(name);
	const char *line = strstr(headers, "\r\n") + 2;

	for (; strncmp(line, "\r\n", 2) != 0; line = strstr(line, "\r\n") + 2) {
		if (strncasecmp(line, name, length) == 0 && line[length] == ':') {
			line += length + 1 + strspn(line + length + 1, " \t");
			return xstrndup(line, strcspn(line, " \t\r"));
		}
	}
	return xstrdup("");
}

/* A redirect is not followed: the token goes only where the configuration says. */
static void explain_status(const char *headers, long status, struct error *error)
{
	char *location = header_value(headers, "Location");
	const char *advice = PASS_UPGRADES;

	for (size_t i = 0; i < ARRAY_LEN(refusals); i++)
		if (status >= refusals[i].first && status <= refusals[i].last)
			advice = refusals[i].advice;
	location[strcspn(location, "?")] = '\0';
	if (*location)
		error_format(error, ERROR_DENIED,
			     "it answered HTTP %ld, a redirect to %.200s; if that is Home "
			     "Assistant, put it in url",
			     status, location);
	else
		error_format(error, ERROR_DENIED, "it answered HTTP %ld, not a WebSocket; %s",
			     status, advice);
	free(location);
}

bool upgrade_check(const struct upgrade *upgrade, const char *reply, size_t *length,
		   struct error *error)
{
	const char *end = strstr(reply, "\r\n\r\n");

	*length = end ? (size_t)(end - reply) + strlen("\r\n\r\n") : 0;
	if (strncmp(reply, HTTP_START, strnlen(reply, strlen(HTTP_START))) != 0 ||
	    (!end && strlen(reply) >= MAX_UPGRADE_REPLY_BYTES))
		return refuse(error, "its answer is not HTTP; check the port, and whether url "
				     "needs https://");
	if (!end)
		return true;

	long status = strtol(reply + strcspn(reply, " \r"), NULL, 10);

	if (status != SWITCHING_PROTOCOLS) {
		explain_status(reply, status, error);
		return false;
	}

	char *proof = header_value(reply, "Sec-WebSocket-Accept");
	bool proven = strcmp(proof, upgrade->proof) == 0;

	free(proof);
	return proven || refuse(error, "its WebSocket handshake is faulty; " PASS_UPGRADES);
}
