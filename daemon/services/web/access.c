/* Decides which requests are answered. Any site that a user visits can make the browser send a
 * request here, so Host and Origin are checked as well as the token. */
#include <arpa/inet.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/file.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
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
	AUTO(strbuf) content = { 0 };

	file_read("/etc/resolv.conf", MAX_RESOLVER_BYTES, &content);
	for (char *lines = content.data; lines;) {
		char *words = strsep(&lines, "\n");
		const char *key = strsep(&words, BLANKS);

		if (strcmp(key, "search") == 0 || strcmp(key, "domain") == 0)
			while (words)
				if (is_same_name(domain, strsep(&words, BLANKS)))
					return true;
	}
	return false;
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

/* Where the port starts in "NAME:PORT", at its colon; or the end of a name without a port. */
static const char *port_of(const char *authority)
{
	const char *colon = strrchr(authority, ':');

	return colon && !colon[1 + strspn(colon + 1, "0123456789")] ? colon
								    : strchr(authority, '\0');
}

/* An address, localhost, this machine's name or one of `names`, with any port. An attacker can
 * point any other name at this machine, and the browser then lets their site read our replies. */
static bool is_known_host(const struct strings *names, const char *host)
{
	size_t length = (size_t)(port_of(host) - host);
	AUTO_FREE char *name = xstrndup(host, length);
	struct in6_addr unused;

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

/* nginx's usual `proxy_set_header Host $host` drops the port, so a Host without one is taken to fit
 * any port. Not so if the daemon itself listens on port 80, or if the browser says that the request
 * comes from another origin, which it does under TLS. */
static bool may_have_lost_port(const struct http_request *request)
{
	const struct listen_settings *listen = &web_settings(request->hub->config)->listen;
	const char *site = http_header(request, "Sec-Fetch-Site");

	for (size_t i = 0; i < listen->count; i++)
		if (address_port(&listen->addresses[i]) == 80)
			return false;
	return !site || strcmp(site, "same-origin") == 0;
}

/* Programs send no Origin. A browser sends that of the page, which must be the host's. */
static bool is_own_origin(const struct http_request *request, const char *host)
{
	const char *origin = http_header(request, "Origin");

	if (!origin)
		return true;

	/* A proxy in front may add TLS. */
	const char *plain = after_prefix(origin, "http://");
	const char *authority = plain ? plain : after_prefix(origin, "https://");

	if (!authority)
		return false;

	const char *port = port_of(authority), *host_port = port_of(host);
	const char *default_port = plain ? ":80" : ":443";

	if (port - authority != host_port - host ||
	    strncasecmp(authority, host, (size_t)(port - authority)) != 0)
		return false;
	if (!*host_port)
		return !*port || may_have_lost_port(request);
	return strcmp(*port ? port : default_port, host_port) == 0;
}

/* Spaces at the ends do not count: pasting adds them, and an address bar or a header drops them. */
static bool matches_trimmed(const char *expected, char *presented)
{
	AUTO_FREE char *copy = xstrdup(expected);
	const char *trimmed = trim(copy);

	return *trimmed ? token_matches(trimmed, trim(presented))
			: token_matches(expected, presented);
}

/* The Supervisor passes on only the requests of users who are logged in to Home Assistant, under
 * whatever name they reach that. */
static bool is_from_supervisor(const struct http_request *request)
{
	return web_is_supervisor(request->hub->config, &request->address);
}

/* Takes "Bearer TOKEN" as it is or percent-encoded, since a browser cannot send every byte. */
static bool has_token(const struct http_request *request)
{
	const char *expected = is_from_supervisor(request) ? NULL : web_token(request->hub->config);
	const char *authorization = http_header(request, "Authorization");
	const char *token = authorization ? after_prefix(authorization, "Bearer ") : NULL;

	if (!expected || !token)
		return !expected;

	size_t length;
	AUTO_FREE char *decoded = allocated(evhttp_uridecode(token, false, &length));
	AUTO_FREE char *plain = xstrdup(token);

	return matches_trimmed(expected, plain) ||
	       (strlen(decoded) == length && matches_trimmed(expected, decoded));
}

/* Returns why its Host or Origin is refused, or NULL if they are fine. The page's files load with
 * any Origin, so that behind a faulty proxy the page can show why the rest is refused. */
static const char *why_foreign(const struct http_request *request, bool is_public)
{
	const struct strings *names = &web_settings(request->hub->config)->names;
	const char *host = http_header(request, "Host");
	const char *forwarded = http_header(request, "X-Forwarded-Host");
	bool is_trusted = host && is_from_supervisor(request);

	if (is_trusted && forwarded && is_own_origin(request, forwarded))
		return NULL; /* a proxy before Home Assistant may have replaced Host */
	if (!is_trusted && !(host && is_known_host(names, host)))
		return "this host name is not known; use an address, or add it to `names` in [web]";
	if (!is_public && !is_own_origin(request, host))
		return "the request comes from another site; open the web view itself, or have the "
		       "proxy pass Host on";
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

bool access_check(struct http_request *request, bool is_public)
{
	const char *why = why_foreign(request, is_public);

	if (!why)
		return is_public || check_token(request);
	peer_set_known(request->peer, false);
	peer_log_refusal(request->peer, why);
	http_refuse(request, STATUS_FORBIDDEN, ERROR_DENIED, "%s", why);
	return false;
}

bool access_is_allowed(const struct http_request *request)
{
	return !why_foreign(request, false) && has_token(request);
}
