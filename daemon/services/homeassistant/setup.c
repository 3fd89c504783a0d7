/* The set-up's step for Home Assistant. */
#include "setup/setup.h"

#include <event2/event.h>
#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/homeassistant/connection/link.h"
#include "services/homeassistant/settings.h"

enum { HOMEASSISTANT_PORT = 8123, SECONDS_FOR_ENTITIES = 5 };

/* Prefers the URL that it announces, and then its IP address, since its host name is a UUID. */
static char *address_of(struct found_server found)
{
	const char *url = strstr(found.txt, "\"internal_url=http");

	if (!url)
		return xasprintf("http://%s:%s", found.address, found.port);
	url = strchr(url, '=') + 1;
	return xstrndup(url, strcspn(url, "\""));
}

/* One try of a login. */
struct login {
	bool works;
	struct error error;	  /* unless it works */
	struct strings *entities; /* gets some to suggest */

	struct event_base *events;
	struct api_link *link;
};

static void on_online(void *owner)
{
	struct login *login = owner;

	login->works = true;
	api_send(api_link_api(login->link), "{ss s{s[sss]}}", "type", "subscribe_entities",
		 "include", "domains", "weather", "calendar", "climate");
	event_base_loopexit(login->events, &(struct timeval){ .tv_sec = SECONDS_FOR_ENTITIES });
}

static bool on_message(void *owner, const struct api_message *message, struct error *error)
{
	struct login *login = owner;
	struct entity_id id;

	(void)error;
	if (message->type != API_EVENT && message->type != API_FAILURE)
		return true;
	for (struct json_walk walk = json_walk_object(span_member(message->body, "a"));
	     json_walk_next(&walk);)
		if (api_read_entity_id(walk.key, &id) &&
		    !span_is(span_member(walk.value, "s"), "unavailable"))
			add_choice(login->entities, "%s", id.text);
	event_base_loopbreak(login->events);
	return true;
}

static void on_offline(void *owner, const struct error *error)
{
	struct login *login = owner;

	login->error = *error;
	event_base_loopbreak(login->events);
}

/* Blocks until the login has worked or failed. */
static struct login try_login(const struct homeassistant_settings *settings,
			      struct strings *entities)
{
	struct login login = { .entities = entities, .events = allocated(event_base_new()) };

	login.link = api_link_new(
		login.events, settings,
		(struct api_link_listener){ on_online, on_message, on_offline, &login });
	event_base_dispatch(login.events);
	api_link_free(login.link);
	event_base_free(login.events);
	return login;
}

/* A URL from a browser's address bar ends in the path of a page. So where a path has no WebSocket,
 * shorter ones are tried, and settings.url is cut in place to where Home Assistant answers. */
static struct login try_login_at_each_path(struct homeassistant_settings settings,
					   struct strings *entities)
{
	char *given_url = settings.url;
	AUTO_FREE char *shorter_url = xstrdup(given_url);
	struct login given = try_login(&settings, entities), last = given;

	settings.url = shorter_url;
	while (!last.works && last.error.code == ERROR_UNSUPPORTED && url_shorten_path(shorter_url))
		last = try_login(&settings, entities);
	/* If no URL has reached Home Assistant, the fault of the given one says most. */
	if (!last.works && last.error.code != ERROR_DENIED)
		return given;
	given_url[strlen(shorter_url)] = '\0';
	return last;
}

/* A Raspberry Pi is often left in the zone that its image came with. */
static void follow_time_zone(struct setup *setup)
{
	if (changeset_has(setup->changes, "display", "timezone"))
		return;
	changeset_set(setup->changes, "display", "timezone", HOMEASSISTANT_TIME_ZONE);
	puts("Times will show in Home Assistant's time zone.");
}

/* May shorten the path of url. */
static enum login_outcome ask_token(struct setup *setup, char *url, bool tls)
{
	AUTO_FREE char *answer = ask_secret("Token to send to %s (or nothing, to skip it)", url);
	struct homeassistant_settings settings = {
		.url = url,
		.token = trim(answer),
		.keepalive = MINUTE,
		.ca_file = setup->before && tls ? homeassistant_settings(setup->before)->ca_file
						: NULL,
	};

	if (!*settings.token)
		return LOGIN_SKIP;

	struct login login = try_login_at_each_path(settings, &setup->entities);
	enum login_outcome outcome = setup_report_login(login.works, &login.error);

	if (outcome == LOGIN_KEEP) {
		changeset_set(setup->changes, "homeassistant", "url", url);
		changeset_set_secret(setup->changes, "homeassistant", "token_file",
				     "homeassistant-token", settings.token);
		if (!tls)
			changeset_set(setup->changes, "homeassistant", "ca_file", NULL);
		follow_time_zone(setup);
	}
	return outcome;
}

/* Makes a URL, for free(), of a bare name or of what is in a browser's address bar. */
static char *complete_url(char *address)
{
	struct url parts;
	struct error unused;

	address[strcspn(address, "?#")] = '\0';

	char *url = strstr(address, "://") ? xstrdup(address)
		    : strpbrk(address, ":/")
			    ? xasprintf("http://%s", address)
			    : xasprintf("http://%s:%d", address, HOMEASSISTANT_PORT);

	/* The path of a page may have characters that the path of a proxy may not. */
	while (!strchr(url, '@') && !websocket_url_parse(url, &parts, &unused) &&
	       url_shorten_path(url))
		continue;
	return url;
}

static enum login_outcome log_in(struct setup *setup, char *address)
{
	AUTO_FREE char *url = complete_url(address);
	struct url parts;
	enum login_outcome outcome = LOGIN_AGAIN;
	struct error error;

	if (!websocket_url_parse(url, &parts, &error)) {
		printf("That failed: %s\n", error.text);
		return LOGIN_OTHER_ADDRESS;
	}
	puts("Create a long-lived access token there: your profile, then Security.");
	while (outcome == LOGIN_AGAIN)
		outcome = ask_token(setup, url, parts.tls);
	return outcome;
}

static const struct setup_server homeassistant = {
	.name = "Home Assistant",
	.article = "",
	.short_name = "Home Assistant",
	.section = "homeassistant",
	.key = "url",
	.example = "http://homeassistant.local:8123",
	.dns_sd_type = "_home-assistant._tcp",
	.port = HOMEASSISTANT_PORT,
	.address_of = address_of,
	.log_in = log_in,
};

const struct setup_step homeassistant_setup_step = {
	.introduction = "With a token of Home Assistant's, pages can show any of its entities.",
	.server = &homeassistant,
};
