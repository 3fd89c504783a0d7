#include "services/web/guard.h"

#include <arpa/inet.h>
#include <event2/http.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "host/file.h"
#include "net/peers.h"
#include "proto/base/alloc.h"

#define BLANKS " \t\r"

enum { MAX_RESOLVER_BYTES = 16 * 1024 };

/* What follows the prefix, in any letter case; or NULL if text does not start with it. */
static const char *past(const char *text, const char *prefix)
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

	const char *rest = *own ? past(name, own) : NULL;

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

bool guard_knows_host(const struct strings *names, const char *host)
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

bool guard_knows_origin(const char *origin, const char *host)
{
	if (!origin)
		return true;

	/* A proxy in front may add TLS. */
	const char *plain = past(origin, "http://");
	const char *authority = plain ? plain : past(origin, "https://");

	return authority && host && strcasecmp(authority, host) == 0;
}

bool guard_knows_token(const char *expected, const char *authorization)
{
	const char *token = authorization ? past(authorization, "Bearer ") : NULL;

	if (!token)
		return !expected;

	size_t length;
	char *decoded = allocated(evhttp_uridecode(token, false, &length));
	bool matches = token_matches(expected, token) ||
		       (strlen(decoded) == length && token_matches(expected, decoded));

	free(decoded);
	return matches;
}
