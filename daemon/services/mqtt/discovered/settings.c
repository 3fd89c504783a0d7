#include "services/mqtt/discovered/settings.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/mqtt/discovered/announcement.h"
#include "services/mqtt/settings.h"

const struct source_kind discovery_source_kind = {
	.service = "mqtt",
	.title = "MQTT",
	.verb = "follows the announcement on",
	.preposition = "on",
	.shows_address = true,
	.is_announced = true,
};

static bool assign_announcement_topic(const struct assignment *assignment)
{
	const char *topic = assignment->value;

	if (mosquitto_pub_topic_check(topic) != MOSQ_ERR_SUCCESS ||
	    mosquitto_validate_utf8(topic, (int)strlen(topic)) != MOSQ_ERR_SUCCESS)
		return refuse(assignment->error,
			      "\"%.60s\" is not the topic of one announcement; give it in full, "
			      "with no + or #",
			      topic);
	return assign_text(assignment);
}

static void check_platform(const struct loader *loader, const struct source_settings *source)
{
	const struct ini_line *line = loader_line_of(loader, "source", source->name, "discovery");
	const char *prefix = mqtt_settings(loader->config)->discovery_prefix;
	char *platform = prefix ? announcement_platform(prefix, source->address) : NULL;
	bool is_joint = platform && strcmp(platform, PLATFORM_OF_JOINT_MESSAGE) == 0;

	if (prefix && !platform)
		mistakes_add(loader->mistakes, line->at,
			     "an announcement's topic is like %s/sensor/DEVICE/NAME/config; for "
			     "another start, set discovery_prefix under [mqtt]",
			     prefix);
	else if (is_joint && !source->component)
		mistakes_add(
			loader->mistakes, line->at,
			"this announces a whole device; pick one of its components with a line "
			"like component = temperature");
	else if (platform && !is_joint && !announcement_has_platform(platform))
		mistakes_add(loader->mistakes, line->at,
			     "discovery follows a sensor, binary_sensor or switch; for a %.40s, "
			     "give its state topic as topic",
			     platform);
	else if (platform && !is_joint && source->component)
		mistakes_add(loader->mistakes, line->at,
			     "this announces only one entity; remove the line with component");
	free(platform);
}

static void check_source(const struct loader *loader, struct source_settings *source)
{
	static const char *const for_payloads[] = { "match", "value_template", "merge" };

	for (size_t i = 0; i < ARRAY_LEN(for_payloads); i++) {
		const struct ini_line *line =
			loader_line_of(loader, "source", source->name, for_payloads[i]);

		if (line)
			mistakes_add(
				loader->mistakes, line->at,
				"the announcement says how to read the messages; remove %s, or "
				"use topic in place of discovery",
				for_payloads[i]);
	}
	if (source->address)
		check_platform(loader, source);
}

#define SOURCE(member) offsetof(struct source_settings, member)

/* clang-format off */
const struct source_key discovery_source_key = {
	.key = { "discovery", assign_announcement_topic, SOURCE(address),
		 KEY_ALTERNATIVE | KEY_MAY_BE_SAVED, "homeassistant/sensor/kitchen/temperature/config",
		 "in place of topic; follow what a device announces there" },
	.kind = &discovery_source_kind,
	.check = check_source,
};

const struct key further_discovery_keys[] = {
	{ "component", assign_text, SOURCE(component), KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "temperature", "picks one entity, where discovery announces a whole device" },
	{ 0 },
};
/* clang-format on */
