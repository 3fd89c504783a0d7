/* The keys of [homeassistant]. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/loader.h"
#include "config/sections.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

#define API_PATH "/api/websocket"
#define EXAMPLE_URL "http://homeassistant.local:8123"
#define LOWER_CASE "abcdefghijklmnopqrstuvwxyz"
#define UNRESERVED LOWER_CASE "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~"

/* How every JSON Web Token starts, Home Assistant's among them. */
#define TOKEN_START "eyJ"

static const struct scheme {
	char prefix[9];
	bool tls, has_api_path;
} schemes[] = {
	{ "http://", false, false },
	{ "https://", true, false },
	{ "ws://", false, true },
	{ "wss://", true, true },
};

static const struct scheme *find_scheme(const char *url)
{
	for (size_t i = 0; i < ARRAY_LEN(schemes); i++)
		if (strncasecmp(url, schemes[i].prefix, strlen(schemes[i].prefix)) == 0)
			return &schemes[i];
	return NULL;
}

static bool split_authority(struct websocket_url *url)
{
	enum { HTTP_PORT = 80, HTTPS_PORT = 443 };
	bool bracketed = url->authority[0] == '[';
	const char *host = url->authority + bracketed;
	size_t length = strspn(host, bracketed ? UNRESERVED ":" : UNRESERVED);
	const char *rest = host + length;
	struct error unused;

	if (!length || length >= sizeof url->host || (bracketed && *rest++ != ']'))
		return false;
	memcpy(url->host, host, length);
	url->port = url->tls ? HTTPS_PORT : HTTP_PORT;
	return !*rest ||
	       (*rest == ':' && parse_integer(rest + 1, 1, UINT16_MAX, &url->port, &unused));
}

/* A path after http:// is where a proxy has put Home Assistant. */
static bool set_path(struct websocket_url *url, const struct scheme *scheme, const char *path)
{
	size_t length = strlen(path);

	if (strspn(path, UNRESERVED "/%") != length || length + sizeof API_PATH > sizeof url->path)
		return false;
	while (length && path[length - 1] == '/')
		length--;
	if (length && (scheme->has_api_path || strstr(path, API_PATH)))
		snprintf(url->path, sizeof url->path, "%s", path);
	else
		snprintf(url->path, sizeof url->path, "%.*s" API_PATH, (int)length, path);
	return true;
}

bool websocket_url_parse(const char *text, struct websocket_url *out, struct error *error)
{
	const struct scheme *scheme = find_scheme(text);

	if (!scheme)
		return refuse(error, "this URL does not start with http:// or https://; write it "
				     "like " EXAMPLE_URL);
	if (strchr(text, '@'))
		return refuse(error, "a URL cannot hold a login; take it out, and give token_file");

	struct websocket_url url = { .tls = scheme->tls };
	const char *authority = text + strlen(scheme->prefix);
	size_t length = strcspn(authority, "/");

	if (length < sizeof url.authority)
		memcpy(url.authority, authority, length);
	if (!split_authority(&url) || !set_path(&url, scheme, authority + length))
		return refuse(error, "this URL has a faulty host, port or path; write it "
				     "like " EXAMPLE_URL);
	*out = url;
	return true;
}

static bool assign_url(const struct assignment *assignment)
{
	struct websocket_url url;

	/* Kept even if faulty, so that the templates which need one are not blamed as well. */
	return assign_text(assignment) &&
	       websocket_url_parse(assignment->value, &url, assignment->error);
}

/* The usual error would quote the "path". */
static bool assign_token_file(const struct assignment *assignment)
{
	if (strncmp(assignment->value, TOKEN_START, strlen(TOKEN_START)) == 0)
		return refuse(assignment->error,
			      "this looks like the token itself; put it in a file, such as "
			      "/etc/lcdmux/homeassistant-token, and give that file's path");
	return assign_bearer_file(assignment);
}

static bool assign_keepalive(const struct assignment *assignment)
{
	const msec *keepalive = assignment->field;

	return assign_duration(assignment) &&
	       (*keepalive >= SECOND ||
		refuse(assignment->error, "\"%s\" is too short; use 1s or more",
		       assignment->value));
}

static bool assign_patterns(const struct assignment *assignment)
{
	struct strings *patterns = assignment->field;

	if (!split_list(assignment, patterns))
		return false;
	for (size_t i = 0; i < patterns->count; i++) {
		const char *pattern = patterns->items[i];

		if (pattern[strspn(pattern, LOWER_CASE "0123456789_.*")] || !strpbrk(pattern, ".*"))
			return refuse(assignment->error,
				      "\"%.60s\" can match no entity; write ids in lower case, "
				      "like light.hall or sensor.*, with commas between",
				      pattern);
	}
	return true;
}

/* clang-format off */
static const struct key keys[] = {
	{ "url", assign_url, CONFIG(homeassistant.url), 0,
	  EXAMPLE_URL, "where a browser finds it; without one, entities are off" },
	{ "token_file", assign_token_file, CONFIG(homeassistant.token), 0,
	  "/etc/lcdmux/homeassistant-token", "holds a long-lived access token" },
	{ "ca_file", assign_readable_path, CONFIG(homeassistant.ca_file), 0,
	  "/etc/lcdmux/ca.pem", "the authority to trust, in place of the system's" },
	{ "entities", assign_patterns, CONFIG(homeassistant.entities), 0,
	  "sensor.*, light.hall", "what templates and searches may see; by default all" },
	{ "stale", assign_period, CONFIG(homeassistant.stale), KEY_DEFAULT,
	  "5m", "how long values stay while the connection is down" },
	{ "keepalive", assign_keepalive, CONFIG(homeassistant.keepalive), KEY_DEFAULT,
	  "20s", "a server that is silent for this long is pinged" },
	{ 0 },
};
/* clang-format on */

static void complete(const struct loader *loader)
{
	const char *text = loader->config->homeassistant.url;
	struct websocket_url url;
	struct error unused;

	if (!text)
		loader_blame(loader, "homeassistant", "token_file",
			     "the token is for nobody; add url = " EXAMPLE_URL);
	else if (!loader_given(loader, "homeassistant", "token_file"))
		loader_blame(
			loader, "homeassistant", "url",
			"Home Assistant needs a token; create a long-lived access token under "
			"Security in your profile there, save it in a file, and add token_file");
	if (text && websocket_url_parse(text, &url, &unused) && !url.tls)
		loader_blame(loader, "homeassistant", "ca_file",
			     "this file is for TLS, which is off; start url with https://");
}

static void release(struct config *config)
{
	free(config->homeassistant.url);
	free(config->homeassistant.token);
	free(config->homeassistant.ca_file);
	strings_free(&config->homeassistant.entities);
}

const struct section homeassistant_section = {
	.name = "homeassistant",
	.keys = keys,
	.complete = complete,
	.release = release,
};
