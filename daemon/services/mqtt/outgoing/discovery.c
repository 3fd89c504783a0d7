#include "services/mqtt/outgoing/discovery.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "hub/routes.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"

/* It has a space, so no screen can be called that. */
#define ROTATION "Automatic rotation"

struct device {
	const struct config *config;
	const char *id;
	json_t *components;
};

/* lcdmux/hall gives lcdmux_hall. Where two bases could give the same, a hash keeps them apart. */
static char *device_id(const char *base)
{
	struct strbuf id = { 0 };
	bool ambiguous = false;

	for (const char *at = base; *at; at++) {
		bool fits = isalnum((unsigned char)*at) || *at == '-';

		ambiguous |= !fits && *at != '/';
		strbuf_add(&id, fits ? at : "_", 1);
	}
	if (ambiguous)
		strbuf_printf(&id, "_%08" PRIx32,
			      (uint32_t)(hash_add(HASH_START, base, strlen(base)) >> 32));
	return strbuf_take(&id);
}

char *discovery_topic(const struct mqtt_settings *mqtt)
{
	AUTO_FREE char *id = device_id(mqtt->base);

	return xasprintf("%s/device/%s/config", mqtt->discovery_prefix, id);
}

static json_t *topic(const struct device *device, const char *leaf)
{
	return json_sprintf("%s/%s", mqtt_settings(device->config)->base, leaf);
}

/* Appends the words as Home Assistant spells them in an entity id: "LCD Küche" is lcd_kuche. Fails
 * at a character that is neither ASCII nor one such letter with an accent. */
static bool add_slug(struct strbuf *id, const char *words)
{
	enum { LATIN_1_LETTERS = 0xc3 }; /* their first byte; both cases share a place in `plain` */
	static const char plain[] = "aaaaaa ceeeeiiiidnooooo ouuuuy  ";
	bool at_break = true;

	for (const unsigned char *at = (const unsigned char *)words; *at; at++) {
		bool is_ascii = isascii(*at);
		int letter = *at == LATIN_1_LETTERS ? plain[*++at % 32] : tolower(*at);

		if (isalnum(letter)) {
			if (at_break && id->data[id->length - 1] != '.')
				strbuf_putc(id, '_');
			strbuf_putc(id, (char)letter);
		} else if (!is_ascii) {
			return false;
		}
		at_break = !isalnum(letter);
	}
	return true;
}

/* NULL leaves it to Home Assistant, which can transliterate any script. */
static json_t *entity_id(const struct device *device, const char *platform, const char *name)
{
	AUTO(strbuf) id = { 0 };

	strbuf_printf(&id, "%s.", platform);
	if (!add_slug(&id, mqtt_settings(device->config)->name) || !add_slug(&id, name))
		return NULL;
	return json_string(id.data);
}

/* Takes over details. */
static void add(const struct device *device, const char *platform, const char *key,
		const char *name, json_t *details)
{
	json_t *entity = json_pack("{ss so ss so*}", "platform", platform, "unique_id",
				   json_sprintf("%s_%s", device->id, key), "name", name,
				   "default_entity_id", entity_id(device, platform, name));

	json_object_update_new(entity, details);
	json_object_set_new(device->components, key, entity);
}

/* clang-format off */
static void add_messages(const struct device *device)
{
	/* Wrapped, so that a notification which looks like JSON is still shown as it is. A blank
	 * one becomes an empty payload, which `say` ignores. */
	add(device, "notify", "message", "Message", json_pack("{so ss}",
		"command_topic", topic(device, TOPIC_SAY),
		"command_template",
		"{{ {'text': value | string} | tojson if value | string | trim else '' }}"));
	add(device, "notify", "alert", "Alert", json_pack("{so ss ss}",
		"command_topic", topic(device, TOPIC_SAY),
		"command_template",
		"{{ {'text': value | string, 'priority': 'alert', 'blink': true, 'for': 'forever'}"
		" | tojson if value | string | trim else '' }}",
		"icon", "mdi:message-alert"));
	add(device, "event", "dismissed", "Dismissed", json_pack("{so s[s] ss}",
		"state_topic", topic(device, TOPIC_DISMISSED),
		"event_types", "dismissed",
		"icon", "mdi:message-check"));
}

static void add_row(const struct device *device, int row)
{
	AUTO_FREE char *key = xasprintf("row%d", row);
	AUTO_FREE char *name = xasprintf("Row %d", row);
	AUTO_FREE char *leaf = xasprintf(TOPIC_SCREEN "/" HOME_ASSISTANT_SCREEN "/%d", row);

	/* Retained, so that the row is back after the daemon restarts. */
	add(device, "text", key, name, json_pack("{so sb so so ss}",
		"command_topic", topic(device, leaf),
		"retain", true,
		"state_topic", topic(device, TOPIC_STATE),
		"value_template", json_sprintf("{{ value_json.rows[%d][:255] }}", row - 1),
		"icon", "mdi:format-text"));
}

/* The select reports the held screen, not the showing one, so that rotation does not fill Home
 * Assistant's history. There "none" means unknown, so such a screen is offered as "screen none". */
static void add_screen_choice(const struct device *device, json_t *screens)
{
	json_t *options = json_pack("[s]", ROTATION), *unused;
	const char *name;

	json_object_foreach(screens, name, unused)
		json_array_append_new(options, json_sprintf("%s%s",
			strcasecmp(name, "none") == 0 ? "screen " : "", name));
	add(device, "select", "screen", "Screen", json_pack("{so so ss so ss ss}",
		"options", options,
		"command_topic", topic(device, TOPIC_COMMAND),
		"command_template",
		"{{ 'resume' if value == '" ROTATION "' else 'hold ' ~ value.split()[-1] }}",
		"state_topic", topic(device, TOPIC_STATE),
		"value_template",
		"{% set name = value_json.held_screen or '" ROTATION "' %}"
		"{{ 'screen ' if name | lower == 'none' else '' }}{{ name }}",
		"icon", "mdi:view-carousel"));
}

static void add_command(const struct device *device, const char *key, const char *name,
			const char *line, const char *icon)
{
	add(device, "button", key, name, json_pack("{so ss ss}",
		"command_topic", topic(device, TOPIC_COMMAND),
		"payload_press", line,
		"icon", icon));
}

static void add_light(const struct device *device, const struct capabilities *display)
{
	json_t *light = json_pack("{so so ss}",
		"command_topic", topic(device, TOPIC_BACKLIGHT),
		"state_topic", topic(device, TOPIC_STATE),
		"state_value_template", "{{ value_json.backlight }}");
	AUTO_FREE char *lines = xasprintf("backlight auto%s%s",
		display->can_dim ? "\nbrightness auto" : "",
		display->has_color ? "\ncolor auto" : "");

	if (display->can_dim)
		json_object_update_new(light, json_pack("{so si so ss}",
			"brightness_command_topic", topic(device, TOPIC_BRIGHTNESS),
			"brightness_scale", 100,
			"brightness_state_topic", topic(device, TOPIC_STATE),
			"brightness_value_template", "{{ value_json.brightness }}"));
	if (display->has_color)
		json_object_update_new(light, json_pack("{so so ss}",
			"rgb_command_topic", topic(device, TOPIC_COLOR),
			"rgb_state_topic", topic(device, TOPIC_STATE),
			"rgb_value_template",
			"{% set c = value_json.color %}{{ c[1:3] | int(base=16) }},"
			"{{ c[3:5] | int(base=16) }},{{ c[5:7] | int(base=16) }}"));
	add(device, "light", "backlight", "Backlight", light);
	add_command(device, "backlight_auto", "Automatic backlight", lines, "mdi:brightness-auto");
}

static void add_power_and_health(const struct device *device)
{
	add(device, "switch", "power", "Power", json_pack("{so so ss}",
		"command_topic", topic(device, TOPIC_POWER),
		"state_topic", topic(device, TOPIC_STATE),
		"value_template", "{{ value_json.power }}"));
	add(device, "binary_sensor", "panel", "Panel", json_pack("{so ss ss ss}",
		"state_topic", topic(device, TOPIC_STATE),
		"value_template", "{{ 'OFF' if value_json.panel == 'ok' else 'ON' }}",
		"device_class", "problem",
		"entity_category", "diagnostic"));
}

static void add_button_event(const struct device *device, const char *button)
{
	AUTO_FREE char *key = xasprintf("button_%s", button);
	AUTO_FREE char *name = xasprintf("Button %s", button);
	AUTO_FREE char *leaf = xasprintf(TOPIC_BUTTON "/%s", button);

	add(device, "event", key, name, json_pack("{so s[ss] ss}",
		"state_topic", topic(device, leaf),
		"event_types", "press", "long_press",
		"device_class", "button"));
}

static json_t *model_of(const struct capabilities *display)
{
	return display->width ? json_sprintf("%dx%d OLED", display->width, display->height)
			      : json_sprintf("%dx%d character LCD", display->cols, display->rows);
}

json_t *discovery_announcement(const struct hub *hub, json_t *screens)
{
	const struct config *config = hub->config;
	AUTO_FREE char *address = hub_web_address(hub);
	AUTO_FREE char *id = device_id(mqtt_settings(config)->base);
	const struct capabilities *display = &config->board.display;
	struct device device = { config, id, json_object() };

	add_messages(&device);
	for (int row = 1; row <= display->rows; row++)
		add_row(&device, row);
	add_screen_choice(&device, screens);
	add_command(&device, "next", "Next screen", "next", "mdi:skip-next");
	add_command(&device, "dismiss", "Dismiss message", "dismiss", "mdi:close");
	if (display->can_switch_light)
		add_light(&device, display);
	add_power_and_health(&device);
	for (size_t i = 0; hub_button_name(hub, i); i++)
		add_button_event(&device, hub_button_name(hub, i));

	return allocated(json_pack("{s{s[s] ss so ss so*} s{ss ss} so so}",
		"device",
			"identifiers", id,
			"name", mqtt_settings(config)->name,
			"model", model_of(display),
			"sw_version", LCDMUX_VERSION,
			"configuration_url", json_string(address),
		"origin",
			"name", "lcdmux",
			"sw_version", LCDMUX_VERSION,
		"availability_topic", topic(&device, TOPIC_AVAILABILITY),
		"components", device.components));
}
/* clang-format on */

json_t *discovery_with_removals(const json_t *current, const json_t *earlier)
{
	json_auto_t *result = json_deep_copy(current);
	json_t *components = json_object_get(result, "components"), *entity;
	size_t count = json_object_size(components);
	const char *key;

	json_object_foreach(json_object_get(earlier, "components"), key, entity) {
		json_t *platform = json_object_get(entity, "platform");

		if (!json_object_get(components, key) && json_is_string(platform) &&
		    json_object_size(entity) > 1)
			json_object_set_new(components, key,
					    json_pack("{sO}", "platform", platform));
	}
	return json_object_size(components) > count ? json_incref(result) : NULL;
}
