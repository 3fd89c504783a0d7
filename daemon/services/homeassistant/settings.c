#include "services/homeassistant/settings.h"

#include <string.h>

#include "proto/base/str.h"
#include "proto/base/words.h"

#define EXAMPLE_URL "http://homeassistant.local:8123"
#define LOWER_CASE "abcdefghijklmnopqrstuvwxyz"

/* How every JSON Web Token starts, Home Assistant's among them. */
#define TOKEN_START "eyJ"

/* A path after http:// is where a proxy has put Home Assistant. After ws:// it is the API's own. */
static bool add_api_path(struct url *url)
{
	size_t length = strlen(url->path);

	if (strspn(url->path, URL_UNRESERVED "/%") != length ||
	    length + sizeof API_PATH > sizeof url->path)
		return false;
	while (length && url->path[length - 1] == '/')
		length--;
	if (!length || (url->protocol == URL_HTTP && !strstr(url->path, API_PATH)))
		memcpy(url->path + length, API_PATH, sizeof API_PATH);
	return true;
}

bool websocket_url_parse(const char *text, struct url *out, struct error *error)
{
	enum url_result result = url_parse(text, URL_HTTP | URL_WEBSOCKET, out);

	if (result == URL_WRONG_SCHEME)
		return refuse(error, "this URL does not start with http:// or https://; write it "
				     "like " EXAMPLE_URL);
	if (result == URL_HAS_LOGIN)
		return refuse(error, "a URL cannot hold a login; take it out, and give token_file");
	if (result == URL_OK && !*out->query && !out->has_fragment && add_api_path(out))
		return true;
	return refuse(error,
		      "this URL has a faulty host, port or path; %swrite it like " EXAMPLE_URL,
		      result == URL_OK ? "drop the path and all after it, and " : "");
}

static bool assign_url(const struct assignment *assignment)
{
	struct url url;

	/* Kept even if faulty, so that the templates which need one are not blamed as well. */
	return assign_text(assignment) &&
	       websocket_url_parse(assignment->value, &url, assignment->error);
}

/* A token that is pasted here must not be quoted in the error about a missing file. */
static bool assign_token_file(const struct assignment *assignment)
{
	if (has_prefix(assignment->value, TOKEN_START))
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

#define HOMEASSISTANT(member) offsetof(struct homeassistant_settings, member)

/* clang-format off */
static const struct key keys[] = {
	{ "url", assign_url, HOMEASSISTANT(url), 0,
	  EXAMPLE_URL, "where a browser finds it; without one, entities are off" },
	{ "token_file", assign_token_file, HOMEASSISTANT(token), 0,
	  "/etc/lcdmux/homeassistant-token", "holds a long-lived access token" },
	{ "ca_file", assign_readable_path, HOMEASSISTANT(ca_file), 0,
	  "/etc/lcdmux/ca.pem", "the authority to trust, in place of the system's" },
	{ "entities", assign_patterns, HOMEASSISTANT(entities), 0,
	  "sensor.*, light.hall", "what templates and searches may see; by default all" },
	{ "stale", assign_period, HOMEASSISTANT(stale), KEY_DEFAULT,
	  "5m", "how long values stay while the connection is down" },
	{ "keepalive", assign_keepalive, HOMEASSISTANT(keepalive), KEY_DEFAULT,
	  "20s", "a server that is silent for this long is pinged" },
	{ 0 },
};
/* clang-format on */

/* Templates may read entities even if they stand above this section. */
static void prepare(const struct loader *loader)
{
	loader->config->board.scope.has_entities = loader_given(loader, "homeassistant", "url");
}

static void check(const struct loader *loader, void *settings)
{
	const char *text = ((const struct homeassistant_settings *)settings)->url;
	struct url url;
	struct error unused;

	if (!text)
		loader_blame(loader, "token_file",
			     "the token is for nobody; add url = " EXAMPLE_URL);
	else if (!loader_line(loader, "token_file"))
		loader_blame(
			loader, "url",
			"Home Assistant needs a token; create a long-lived access token under "
			"Security in your profile there, save it in a file, and add token_file");
	if (text && websocket_url_parse(text, &url, &unused) && !url.tls)
		loader_blame(loader, "ca_file",
			     "this file is for TLS, which is off; start url with https://");
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	(void)settings, (void)key;
	return homeassistant_settings(config)->url
		       ? NULL
		       : "Home Assistant is off; add url and token_file";
}

const struct section homeassistant_section = {
	.name = "homeassistant",
	.keys = keys,
	.size = sizeof(struct homeassistant_settings),
	.listed_before = "source",
	.prepare = prepare,
	.check = check,
	.no_effect = no_effect,
};

const struct source_kind template_source_kind = {
	.service = "homeassistant",
	.title = "Home Assistant",
	.verb = "is rendered by",
	.preposition = "from",
};

static void check_source(const struct loader *loader, struct source_settings *source)
{
	(void)source;
	if (!loader->config->board.scope.has_entities)
		loader_blame(
			loader, "template",
			"Home Assistant renders this; add [homeassistant] with url and token_file");
}

/* It may not be saved, since Home Assistant would run it with no regard for `entities`. */
const struct source_key template_source_key = {
	.key = { "template", assign_text, offsetof(struct source_settings, address),
		 KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE, "{{ area_entities('hall') | count }}",
		 "in place of topic; Home Assistant renders it" },
	.kind = &template_source_kind,
	.check = check_source,
};
