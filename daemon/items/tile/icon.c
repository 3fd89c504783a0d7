/* The icon of a value. One that tells of a state, as an open lock does, needs that state. */
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"

struct icon_rule {
	const char *icon, *names;
};

/* The classes that have no icon of their own name. */
static const struct icon_rule by_class[] = {
	{ "battery", "battery_charging energy_storage" },
	{ "bell", "doorbell" },
	{ "blinds", "awning blind curtain damper shade shutter" },
	{ "bolt", "apparent_power power_factor reactive_energy reactive_power" },
	{ "clock", "uptime" },
	{ "disk", "data_size" },
	{ "door", "gate" },
	{ "drop", "absolute_humidity volume volume_flow_rate volume_storage" },
	{ "fog", "pm1 pm10 pm4" },
	{ "gauge", "atmospheric_pressure" },
	{ "leaf", "nitrogen_dioxide nitrogen_monoxide nitrous_oxide ozone sulphur_dioxide "
		  "volatile_organic_compounds volatile_organic_compounds_parts" },
	{ "network", "data_rate" },
	{ "rain", "precipitation_intensity" },
	{ "run", "moving vibration" },
	{ "speaker", "receiver sound_pressure" },
	{ "sun", "irradiance" },
	{ "warning", "glass_break tamper" },
	{ "wind", "wind_direction" },
};

static const struct icon_rule by_domain[] = {
	{ "bell", "alert event notify siren" },
	{ "blinds", "cover" },
	{ "bulb", "light" },
	{ "calendar", "calendar date datetime input_datetime schedule" },
	{ "checked", "todo" },
	{ "clock", "time" },
	{ "down", "update" },
	{ "drop", "humidifier valve" },
	{ "fan", "fan" },
	{ "home", "vacuum zone" },
	{ "hourglass", "timer" },
	{ "leaf", "air_quality lawn_mower" },
	{ "mail", "input_text text" },
	{ "person", "device_tracker person" },
	{ "play", "automation button input_button scene script" },
	{ "right", "input_select select" },
	{ "shield", "alarm_control_panel" },
	{ "speaker", "assist_satellite conversation media_player stt tts wake_word" },
	{ "switch", "binary_sensor group input_boolean remote switch" },
	{ "thermometer", "climate water_heater weather" },
	{ "tv", "camera image" },
};

static const char *icon_by(const struct icon_rule *rules, size_t count, const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (name_is_among(name, rules[i].names))
			return rules[i].icon;
	return NULL;
}

/* The name as a static string, if a built-in icon has it. */
static const char *built_in(const char *name)
{
	static const struct charset without_glyphs;
	const char *known;

	for (size_t i = 0; name && (known = charset_icon_name(&without_glyphs, i)); i++)
		if (strcmp(known, name) == 0)
			return known;
	return NULL;
}

static const char *icon_by_state(const struct description *description, const char *state)
{
	if (name_is_among(description->domain, "lock") ||
	    name_is_among(description->device_class, "lock"))
		return name_is_among(state, "locked off")	  ? "lock"
		       : name_is_among(state, "unlocked open on") ? "unlock"
								  : "key";
	if (name_is_among(description->domain, "sun"))
		return name_is_among(state, "below_horizon") ? "moon" : "sun";
	return name_is_among(description->domain, "weather") ? built_in(state) : NULL;
}

const char *icon_for(const struct description *description, const char *state)
{
	const char *icon = icon_by_state(description, state);

	if (!icon)
		icon = icon_by(by_class, ARRAY_LEN(by_class), description->device_class);
	if (!icon)
		icon = built_in(description->device_class);
	if (!icon)
		icon = icon_by(by_domain, ARRAY_LEN(by_domain), description->domain);
	if (!icon && name_is_among(description->unit, "°C °F"))
		icon = "thermometer";
	return icon ? icon : "gauge";
}
