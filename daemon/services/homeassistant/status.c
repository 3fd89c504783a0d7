/* The service's part of `status`. */
#include <stdlib.h>

#include "hub/report.h"
#include "services/homeassistant/service.h"

const char *homeassistant_problem(const void *argument)
{
	const struct homeassistant *self = argument;

	if (self->connected)
		return NULL;
	return !self->link ? "off" : *self->problem.text ? self->problem.text : "connecting";
}

void homeassistant_report(const void *argument, json_t *status)
{
	const struct homeassistant *self = argument;
	const struct entities *entities = store_entities(self->store);

	if (!self->link) {
		report_text(status, "homeassistant", "off");
		return;
	}

	char *absent = unknown_entities_list(&self->unknown),
	     *time_zones = locale_describe_time_zone(self);

	report_text(status, "homeassistant", self->connected ? "connected" : "offline");
	report_text(status, "homeassistant_problem", self->problem.text);
	report_text(status, "homeassistant_url", settings_of(self)->url);
	report_count(status, "homeassistant_connects", self->connects);
	report_count(status, "homeassistant_entities", entities->table.count);
	report_text(status, "homeassistant_absent", absent);
	report_text(status, "homeassistant_time_zone", time_zones);
	free(time_zones);
	free(absent);
}

void homeassistant_summarize(const void *argument, struct strbuf *out)
{
	const struct homeassistant *self = argument;

	if (self->connected)
		strbuf_puts(out, "Home Assistant connected; ");
	else if (self->link)
		strbuf_printf(out, "Home Assistant offline: %s; ", homeassistant_problem(self));
}
