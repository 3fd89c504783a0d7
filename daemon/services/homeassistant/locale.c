/* Follows Home Assistant's time zone, language and unit of temperatures. */
#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "host/time_zone.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/homeassistant/service.h"

static bool follows_time_zone(const struct homeassistant *self)
{
	const char *wanted = self->hub->config->time_zone;

	return settings_of(self)->url && wanted && strcmp(wanted, HOMEASSISTANT_TIME_ZONE) == 0;
}

void locale_apply_time_zone(const struct homeassistant *self)
{
	if (!follows_time_zone(self))
		return;
	time_zone_use(self->locale.time_zone);
	store_invalidate(self->store);
	hub_touch(self->hub);
}

/* A zone that the configuration names is meant, so there is no warning if it differs. */
char *locale_describe_time_zone(const struct homeassistant *self)
{
	const char *zone = self->locale.time_zone;

	if (follows_time_zone(self) && !zone)
		return xstrdup("Home Assistant has not named its time zone, so times show in this "
			       "machine's");
	if (follows_time_zone(self) && !time_zone_exists(zone))
		return xasprintf(
			"this machine lacks Home Assistant's time zone %s, so times show in "
			"its own; install or update tzdata",
			zone);
	if (self->hub->config->time_zone || !zone || !time_zone_differs(zone))
		return NULL;
	return xasprintf(
		"Home Assistant is in the time zone %s, and times show in this machine's, "
		"which differs; to follow it, add timezone = homeassistant under [display]",
		zone);
}

static void set_time_zone(struct homeassistant *self, const char *zone)
{
	bool has_changed = !same_text(self->locale.time_zone, zone);

	replace_text(&self->locale.time_zone, xstrdup_or_null(zone));
	if (has_changed && follows_time_zone(self)) {
		locale_apply_time_zone(self);
		hub_announce(self->hub, &(struct notice){ .kind = NOTICE_MUST_SAVE });
	}

	AUTO_FREE char *problem =
		has_changed || !self->connects ? locale_describe_time_zone(self) : NULL;

	if (problem)
		log_warning("%s", problem);
}

static void take_config(struct homeassistant *self, struct json_span its_config)
{
	AUTO_FREE char *zone = span_text(span_member(its_config, "time_zone"));

	set_time_zone(self, zone && time_zone_is_name(zone) ? zone : NULL);
	store_entities(self->store)->table.uses_fahrenheit =
		span_is(span_member(span_member(its_config, "unit_system"), "temperature"), "°F");
	replace_text(&self->locale.language, span_text(span_member(its_config, "language")));
	api_session_set_language(self->session, self->locale.language);
}

void locale_begin(struct homeassistant *self, struct json_span its_config)
{
	take_config(self, its_config);
	self->locale.request = 0;
	self->locale.changes = api_subscribe(api_link_api(self->link), "core_config_updated");
}

bool locale_receive(struct homeassistant *self, const struct api_message *message)
{
	struct home_locale *locale = &self->locale;

	if (message->id == locale->request && message->type == API_RESULT)
		take_config(self, message->body);
	else if (message->id == locale->changes && message->type == API_EVENT)
		locale->request = api_send(api_link_api(self->link), "{ss}", "type", "get_config");
	else
		return false;
	return true;
}

void locale_free(struct home_locale *locale)
{
	free(locale->time_zone);
	free(locale->language);
}
