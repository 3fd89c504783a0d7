#include "services/homeassistant/try.h"

#include <event2/event.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/link.h"

struct attempt {
	struct event_base *events;
	struct error *error;
	bool logged_in;
};

static void on_online(void *owner)
{
	struct attempt *attempt = owner;

	attempt->logged_in = true;
	event_base_loopbreak(attempt->events);
}

static bool ignore_message(void *owner, const struct api_message *message, struct error *error)
{
	(void)owner, (void)message, (void)error;
	return true;
}

static void on_offline(void *owner, const struct error *error, bool for_good)
{
	struct attempt *attempt = owner;

	(void)for_good;
	*attempt->error = *error;
	event_base_loopbreak(attempt->events);
}

bool homeassistant_try(const char *url, const char *token, const char *ca_file, struct error *error)
{
	struct websocket_url parsed;

	if (!websocket_url_parse(url, &parsed, error))
		return false;

	struct homeassistant_settings settings = { .url = xstrdup(url),
						   .token = xstrdup(token),
						   .ca_file = ca_file ? xstrdup(ca_file) : NULL,
						   .keepalive = MINUTE };
	struct attempt attempt = { .events = allocated(event_base_new()), .error = error };
	struct api_link *link = api_link_new(
		attempt.events, &settings,
		(struct api_link_listener){ on_online, ignore_message, on_offline, &attempt });

	event_base_dispatch(attempt.events);
	api_link_free(link);
	event_base_free(attempt.events);
	free(settings.url);
	free(settings.token);
	free(settings.ca_file);
	return attempt.logged_in;
}
