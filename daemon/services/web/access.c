/* Decides which requests are answered. Any site that a user visits can make the browser send a
 * request here, so Host and Origin are checked as well as the token. */
#include <arpa/inet.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/file.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "services/web/internal.h"

#define BLANKS " \t\r"

enum { MAX_RESOLVER_BYTES = 16 * 1024 };

/* What follows the prefix, in any letter case; or NULL if text does not start with it. */
static const char *after_prefix(const char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	return strncasecmp(text, prefix, length) == 0 ? text + length : NULL;
}

static bool is_same_name(const char *a, const char *b)
{
	size_t length = strlen(b);

	length -= length && b[length - 1] == '.';
	return length && strncasecmp(a, b, length) == 0 &&
	       (!a[length] || strcmp(a + length, ".") == 0);
}

/* A home router gives its domain, such as lan, by DHCP; the host name seldom includes it. */
static bool is_search_domain(const char *domain)
{
	struct strbuf content = { 0 };
	bool found = false;

	file_read("/etc/resolv.conf", MAX_RESOLVER_BYTES, &content);
	for (char *lines = content.data; lines && !found;) {
		char *words = strsep(&lines, "\n");
		const char *key = strsep(&words, BLANKS);

		if (strcmp(key, "search") == 0 || strcmp(key, "domain") == 0)
			while (words && !found)
				found = is_same_name(domain, strsep(&words, BLANKS));
	}
	strbuf_free(&content);
	return found;
}

static bool is_own_name(const char *name)
{
	char own[HOST_NAME_MAX + 1] = "";

	gethostname(own, sizeof own - 1);
	if (is_same_name(name, own))
		return true;
	own[strcspn(own, ".")] = '\0';

	const char *rest = *own ? after_prefix(name, own) : NULL;

	if (!rest || *rest != '.')
		return rest && !*rest;
	return !rest[1] || is_same_name(rest + 1, "local") || is_search_domain(rest + 1);
}

static bool is_known_name(const struct strings *names, char *name)
{
	struct in6_addr unused;
	size_t length = strlen(name);

	if (name[0] == '[' && name[length - 1] == ']') {
		name[length - 1] = '\0';
		return inet_pton(AF_INET6, name + 1, &unused) == 1;
	}
	for (size_t i = 0; i < names->count; i++)
		if (is_same_name(name, names->items[i]))
			return true;
	return inet_pton(AF_INET, name, &unused) == 1 || is_same_name(name, "localhost") ||
	       is_own_name(name);
}

/* An address, localhost, this machine's name or one of `names`, with any port. An attacker can
 * point any other name at this machine, and the browser then lets their site read our replies. */
static bool is_known_host(const struct strings *names, const char *host)
{
	if (!host)
		return false;

	const char *colon = strrchr(host, ':');
	bool has_port = colon && !colon[1 + strspn(colon + 1, "0123456789")];
	char *name = xstrndup(host, has_port ? (size_t)(colon - host) : strlen(host));
	bool known = is_known_name(names, name);

	free(name);
	return known;
}

/* Programs send no Origin. A browser sends that of the page, which must be ours. */
static bool is_own_origin(const char *origin, const char *host)
{
	if (!origin)
		return true;

	/* A proxy in front may add TLS. */
	const char *plain = after_prefix(origin, "http://");
	const char *authority = plain ? plain : after_prefix(origin, "https://");

	return authority && host && strcasecmp(authority, host) == 0;
}

/* Takes "Bearer TOKEN" as it is or percent-encoded, since a browser cannot send every byte. */
static bool has_token(const struct http_request *request)
{
	const char *expected = web_token(request->hub->config);
	const char *authorization = http_header(request, "Authorization");
	const char *token = authorization ? after_prefix(authorization, "Bearer ") : NULL;

	if (!token)
		return !expected;

	size_t length;
	char *decoded = allocated(evhttp_uridecode(token, false, &length));
	bool matches = token_matches(expected, token) ||
		       (strlen(decoded) == length && token_matches(expected, decoded));

	free(decoded);
	return matches;
}

/* Returns why its Host or Origin is refused, or NULL if they are fine. */
static const char *why_foreign(const struct http_request *request)
{
	const char *host = http_header(request, "Host");

	if (!is_known_host(&web_settings(request->hub->config)->names, host))
		return "this host name is not known; use an address, or add it to `names` in [web]";
	if (!is_own_origin(http_header(request, "Origin"), host))
		return "the request comes from another site; open the web view itself";
	return NULL;
}

static bool check_token(struct http_request *request)
{
	struct peer *peer = request->peer;
	bool is_presented = http_header(request, "Authorization");

	if (is_presented && peer_waits_until(peer) > clock_mono()) {
		server_postpone(request, peer_waits_until(peer));
		return false;
	}

	bool is_right = has_token(request);

	peer_set_known(peer, is_right);
	if (is_right)
		return true;
	if (is_presented)
		peer_note_wrong_token(peer);
	http_add_header(request, "WWW-Authenticate", "Bearer");
	http_refuse(request, STATUS_UNAUTHORIZED, ERROR_DENIED,
		    "the token from token_file is needed; send Authorization: Bearer TOKEN");
	return false;
}

bool access_check(struct http_request *request, bool needs_token)
{
	const char *why = why_foreign(request);

	if (!why)
		return !needs_token || check_token(request);
	peer_set_known(request->peer, false);
	peer_log_refusal(request->peer, why);
	http_refuse(request, STATUS_FORBIDDEN, ERROR_DENIED, "%s", why);
	return false;
}

bool access_is_allowed(const struct http_request *request)
{
	return !why_foreign(request) && has_token(request);
}
