/* Keeps one logged-in connection to Home Assistant: connects, sends the token, pings a silent
 * server, and tries again with back-off. A token that is refused is never sent again, because
 * repeats can get the address banned. */
#pragma once

#include "services/homeassistant/connection/api.h"
#include "services/homeassistant/settings.h"

struct api_link;
struct event_base;

/* No callback may free the link. */
struct api_link_listener {
	/* The token was accepted. */
	void (*online)(void *owner);
	/* Gets each message after that. Returning false ends the connection. */
	api_receiver *message;
	/* An attempt has failed or the connection is lost. The code is ERROR_DENIED only if the
	 * token was refused, and then no attempt will follow. */
	void (*offline)(void *owner, const struct error *error);
	void *owner;
};

/* Copies what it needs of the settings, which must have a valid URL. Connects once the loop runs.
 */
struct api_link *api_link_new(struct event_base *events,
			      const struct homeassistant_settings *settings,
			      struct api_link_listener listener);

/* Accepts NULL. */
void api_link_free(struct api_link *link);

/* Where to send commands, between online() and offline(). */
struct api api_link_api(struct api_link *link);

/* For a reload: ends any wait for the next attempt, and resets the back-off. */
void api_link_hurry(struct api_link *link);
