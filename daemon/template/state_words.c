#include "template/state_words.h"

#include <ctype.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/extra.h"

/* The member "DOMAIN" followed by the separator and the device class. */
static const struct datum *of_domain(const struct datum *words, const struct entity *entity,
				     const char *separator, const char *device_class)
{
	AUTO_FREE char *key = xasprintf("%.*s%s%s", (int)strcspn(entity->id, "."), entity->id,
					separator, device_class);

	return datum_find(words, key);
}

bool state_words_cover(const struct datum *words, const struct entity *entity)
{
	return of_domain(words, entity, "", "");
}

const char *state_words_find(const struct datum *words, const struct entity *entity)
{
	const char *device_class = entity_text_attribute(entity, "device_class");
	const struct datum *by_state[] = {
		datum_find(words, entity->id),
		device_class ? of_domain(words, entity, "/", device_class) : NULL,
		of_domain(words, entity, "/", "_"),
	};

	for (size_t i = 0; i < ARRAY_LEN(by_state); i++) {
		const char *text = datum_find_text(by_state[i], entity->state);

		if (text)
			return text;
	}
	return NULL;
}

const char *attribute_words(struct evaluation *evaluation, const struct entity *entity,
			    const char *attribute, const char *text)
{
	const struct extra *words = extra_read(evaluation, EXTRA_WORDS, entity);

	if (!words || !state_words_cover(&words->value, entity))
		return extra_await(evaluation, words, EXTRA_WORDS) ? "" : text;

	const struct datum *by_text =
		of_domain(&words->value, entity, "/_.state_attributes.", attribute);
	const char *found = datum_find_text(by_text, text);

	return found ? found : text;
}

static const struct {
	const char *classes, *off, *on;
} binary_sensors[] = {
	{ "door garage_door opening window", "Closed", "Open" },
	{ "carbon_monoxide gas motion occupancy smoke sound vibration", "Clear", "Detected" },
	{ "battery", "Normal", "Low" },
	{ "battery_charging", "Not charging", "Charging" },
	{ "cold", "Normal", "Cold" },
	{ "connectivity", "Disconnected", "Connected" },
	{ "glass_break", "Clear", "Glass break detected" },
	{ "heat", "Normal", "Hot" },
	{ "light", "No light", "Light detected" },
	{ "lock", "Locked", "Unlocked" },
	{ "moisture", "Dry", "Wet" },
	{ "moving", "Not moving", "Moving" },
	{ "plug", "Unplugged", "Plugged in" },
	{ "presence", "Away", "Home" },
	{ "problem", "OK", "Problem" },
	{ "running", "Not running", "Running" },
	{ "safety", "Safe", "Unsafe" },
	{ "tamper", "Clear", "Tampering detected" },
	{ "update", "Up-to-date", "Update available" },
};

static const struct {
	const char *domains, *state, *words;
} irregular_states[] = {
	{ "climate", "heat_cool", "Heat/Cool" },
	{ "device_tracker group person", "not_home", "Away" },
	{ "update", "off", "Up-to-date" },
	{ "update", "on", "Update available" },
	{ "vacuum", "returning", "Returning to dock" },
	{ "weather", "clear-night", "Clear, night" },
	{ "weather", "lightning-rainy", "Lightning, rainy" },
	{ "weather", "partlycloudy", "Partly cloudy" },
	{ "weather", "snowy-rainy", "Snowy, rainy" },
	{ "weather", "windy-variant", "Windy, cloudy" },
};

/* In these domains any other state, such as armed_home, reads "Armed home". */
static const char regular_domains[] =
	"alarm_control_panel automation binary_sensor calendar camera climate cover "
	"device_tracker fan group humidifier input_boolean lawn_mower light lock media_player "
	"person remote schedule script siren sun switch timer vacuum valve water_heater weather";

static const char *irregular_words(const char *domain, const char *device_class, const char *state)
{
	bool is_on = strcmp(state, "on") == 0;

	if (device_class && strcmp(domain, "binary_sensor") == 0 &&
	    (is_on || strcmp(state, "off") == 0))
		for (size_t i = 0; i < ARRAY_LEN(binary_sensors); i++)
			if (name_is_among(device_class, binary_sensors[i].classes))
				return is_on ? binary_sensors[i].on : binary_sensors[i].off;
	for (size_t i = 0; i < ARRAY_LEN(irregular_states); i++)
		if (strcmp(state, irregular_states[i].state) == 0 &&
		    name_is_among(domain, irregular_states[i].domains))
			return irregular_states[i].words;
	return NULL;
}

bool state_in_own_words(const char *domain, const char *device_class, const char *state,
			const struct vocabulary *vocabulary, struct strbuf *out)
{
	const char *irregular = irregular_words(domain, device_class, state);

	if (!irregular && (!name_is_among(domain, regular_domains) ||
			   state[strspn(state, "abcdefghijklmnopqrstuvwxyz_")])) {
		strbuf_puts(out, state);
		return false;
	}

	AUTO_FREE char *english = xstrdup(irregular ? irregular : state);

	*english = (char)toupper((unsigned char)*english);
	for (char *gap = english; (gap = strchr(gap, '_'));)
		*gap = ' ';

	const char *replacement = vocabulary_replacement(vocabulary, english);

	strbuf_puts(out, replacement ? replacement : english);
	return replacement;
}
