/* What the files of the service share. */
#pragma once

#include "hub/service.h"
#include "services/homeassistant/search.h"

#define HOMEASSISTANT_AWAY "Home Assistant is not connected: "

/* What Home Assistant's own configuration says. It outlasts a connection. */
struct home_locale {
	char *time_zone; /* has passed time_zone_is_name(); or NULL */
	char *language;	 /* or NULL */
	api_id changes, request;
};

struct homeassistant {
	struct hub *hub;
	struct store *store;
	struct observer observer;
	struct api_link *link;	     /* NULL while it is off */
	struct timer *timer;	     /* likewise */
	struct api_session *session; /* while logged in to one that has started */
	struct unknown_entities unknown;

	bool connected; /* and the store has caught up */
	bool token_refused;
	struct error problem; /* while not; empty before the first attempt has ended */
	msec down_since;      /* NEVER while connected, and once the values have gone */
	msec awaited_until;   /* without a session: until when its values count as pending; or 0 */
	struct home_locale locale;
	struct entity_search search;
	uint64_t connects;
};

static inline const struct homeassistant_settings *settings_of(const struct homeassistant *self)
{
	return homeassistant_settings(self->hub->config);
}

/* homeassistant.c */

/* Does whatever is due. It follows every event, so that no other place need know what that is. */
void homeassistant_advance(void *owner);

/* locale.c */

/* Takes the answer to `get_config` with which a session begins, and follows its changes. */
void locale_begin(struct homeassistant *self, struct json_span its_config);

/* Returns whether the message was about the locale. */
bool locale_receive(struct homeassistant *self, const struct api_message *message);

/* Has times show in Home Assistant's zone, if `timezone` asks for that. */
void locale_apply_time_zone(const struct homeassistant *self);

/* Why times may not be those of the house, for free(); or NULL. */
char *locale_describe_time_zone(const struct homeassistant *self);
void locale_free(struct home_locale *locale);

/* saved.c */

/* A hash of the settings that decide which values there are. */
uint64_t homeassistant_identity(const struct homeassistant_settings *settings);

/* The rest are hooks of struct service. */

json_t *homeassistant_save(const void *argument, bool stopping);
void homeassistant_restore(void *argument, const json_t *saved, msec downtime);

/* status.c */

const char *homeassistant_problem(const void *argument);
void homeassistant_report(const void *argument, json_t *status);
void homeassistant_summarize(const void *argument, struct strbuf *out);

/* requests.c */

bool homeassistant_call(void *argument, const struct call_request *request,
			struct completion completion, struct error *error);
json_t *homeassistant_search(void *argument, const struct search_request *request,
			     struct error *error);
void homeassistant_fetch_for_preview(void *argument, const struct dependency *dependency);

/* preview.c */

extern const struct service_preview homeassistant_preview;
