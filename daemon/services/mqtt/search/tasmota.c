/* Tasmota announces a device in two retained messages: tasmota/discovery/MAC/config has its name
 * and topics, and …/sensors has a sample of the message that it sends to tele/…/SENSOR. Each value
 * in that sample becomes a plain source. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/mqtt/search/search.h"
#include "template/item_name.h"
#include "text/text.h"
#include "json/lenient.h"

enum { MAX_SENSORS = 1024, MAX_DEPTH = 8, MAX_TEXT_BYTES = 200, TELE_PREFIX = 2 };

/* A unit that depends on the device's settings is named by a member of the sample. */
static const struct quantity {
	char field[14], name[15], device_class[15], unit[8], unit_member[13];
} quantities[] = {
	{ "Temperature", "Temperature", "temperature", "°", "TempUnit" },
	{ "DewPoint", "Dew point", "temperature", "°", "TempUnit" },
	{ "Pressure", "Pressure", "pressure", "", "PressureUnit" },
	{ "Humidity", "Humidity", "humidity", "%", "" },
	{ "Illuminance", "Illuminance", "illuminance", "lx", "" },
	{ "CarbonDioxide", "CO2", "carbon_dioxide", "ppm", "" },
	{ "Power", "Power", "power", "W", "" },
	{ "ApparentPower", "Apparent power", "apparent_power", "VA", "" },
	{ "ReactivePower", "Reactive power", "reactive_power", "var", "" },
	{ "Voltage", "Voltage", "voltage", "V", "" },
	{ "Current", "Current", "current", "A", "" },
	{ "Frequency", "Frequency", "frequency", "Hz", "" },
	{ "Total", "Energy total", "energy", "kWh", "" },
	{ "Today", "Energy today", "energy", "kWh", "" },
	{ "Yesterday", "Yesterday", "energy", "kWh", "" },
};

/* All is borrowed. */
struct device {
	json_t *config, *sample;
	const char *filter; /* of its telemetry, which includes its last will */
	json_t *items;
};

static const char *text_or(const json_t *value, const char *otherwise)
{
	return json_is_string(value) && json_string_length(value) <= MAX_TEXT_BYTES
		       ? json_string_value(value)
		       : otherwise;
}

static const char *text_of(const json_t *object, const char *key)
{
	return text_or(json_object_get(object, key), "");
}

/* For free(). */
static char *telemetry_filter(const json_t *config)
{
	const char *mac = text_of(config, "mac"), *full = text_of(config, "ft");
	const char *const tokens[][2] = {
		{ "%prefix%",
		  text_or(json_array_get(json_object_get(config, "tp"), TELE_PREFIX), "tele") },
		{ "%topic%", text_of(config, "t") },
		{ "%hostname%", text_of(config, "hn") },
		{ "%id%", mac + (strlen(mac) > 6 ? strlen(mac) - 6 : 0) },
	};
	AUTO(strbuf) filter = { 0 };

	while (*full) {
		size_t i = 0;

		while (i < ARRAY_LEN(tokens) && !has_prefix(full, tokens[i][0]))
			i++;
		if (i < ARRAY_LEN(tokens)) {
			strbuf_puts(&filter, tokens[i][1]);
			full += strlen(tokens[i][0]);
		} else {
			strbuf_putc(&filter, *full++);
		}
	}
	if (!filter.length || strpbrk(filter.data, "+#$"))
		return NULL;
	strbuf_puts(&filter, filter.data[filter.length - 1] == '/' ? "+" : "/+");
	return strbuf_take(&filter);
}

/* A new reference to the keys of a source. It is missing once the device's last will has come. */
static json_t *source_of(const struct device *device, const char *path,
			 const struct quantity *quantity)
{
	AUTO(strbuf) offline = { 0 };
	AUTO_FREE char *unit = quantity ? xasprintf("%s%s", quantity->unit,
						    text_of(device->sample, quantity->unit_member))
					: NULL;

	template_quote(text_or(json_object_get(device->config, "ofln"), "Offline"), &offline);

	/* clang-format off */
	return json_pack("{ss so so ss* ss*}",
		"topic", device->filter,
		"match", json_sprintf("topic.endswith('/SENSOR') or payload == %s", offline.data),
		"value_template", json_sprintf("{{ value_json%s | default('unavailable') }}", path),
		"unit", unit && *unit ? unit : NULL,
		"class", quantity ? quantity->device_class : NULL);
	/* clang-format on */
}

/* A meter with several channels has a list in place of a number. channel counts from 1, or is 0. */
static void add_sensor(const struct device *device, const char *chip, const char *field,
		       size_t channel)
{
	const struct quantity *quantity = NULL;
	AUTO(strbuf) path = { 0 };
	AUTO(strbuf) name = { 0 };
	size_t namesakes = 0;
	const char *key;
	json_t *other;

	for (size_t i = 0; i < ARRAY_LEN(quantities); i++)
		if (strcmp(field, quantities[i].field) == 0)
			quantity = &quantities[i];
	json_object_foreach(device->sample, key, other)
		namesakes += json_object_get(other, field) != NULL;
	strbuf_printf(&name, "%s%s%s", namesakes > 1 ? chip : "", namesakes > 1 ? " " : "",
		      quantity ? quantity->name : field);
	strbuf_putc(&path, '[');
	template_quote(chip, &path);
	strbuf_puts(&path, "][");
	template_quote(field, &path);
	strbuf_putc(&path, ']');
	if (channel) {
		strbuf_printf(&name, " %zu", channel);
		strbuf_printf(&path, "[%zu]", channel - 1);
	}
	if (json_array_size(device->items) < MAX_SENSORS && path.length <= MAX_TEXT_BYTES)
		json_array_append_new(device->items,
				      json_pack("{ss+ ss ss so}", "id", device->filter, path.data,
						"name", name.data, "device",
						text_of(device->config, "dn"), "source",
						source_of(device, path.data, quantity)));
}

static void add_sensors(const struct device *device)
{
	const char *chip, *field;
	json_t *fields, *value;

	json_object_foreach(device->sample, chip, fields) {
		json_object_foreach(fields, field, value) {
			if (json_is_number(value))
				add_sensor(device, chip, field, 0);
			for (size_t i = 0; json_is_number(json_array_get(value, i)); i++)
				add_sensor(device, chip, field, i + 1);
		}
	}
}

/* A new reference, or NULL. Accepts NULL. */
static json_t *parse(const struct cached_message *cached)
{
	AUTO_FREE char *text = cached ? text_to_utf8(cached->payload, cached->length) : NULL;

	return text ? json_parse_lenient(text, MAX_DEPTH, NULL) : NULL;
}

static void add_device(const struct topic_cache *cache, const struct cached_message *announced,
		       json_t *items)
{
	int length = (int)(strlen(announced->topic) - strlen("config"));
	AUTO_FREE char *topic = xasprintf("%.*ssensors", length, announced->topic);
	AUTO_FREE const struct cached_message **found = topic_cache_matching(cache, topic);
	json_auto_t *config = parse(announced);
	json_auto_t *sensors = parse(*found);
	AUTO_FREE char *filter = telemetry_filter(config);

	if (filter)
		add_sensors(
			&(struct device){ config, json_object_get(sensors, "sn"), filter, items });
}

void tasmota_add_sensors(const struct topic_cache *cache, json_t *items)
{
	AUTO_FREE const struct cached_message **found =
		topic_cache_matching(cache, "tasmota/discovery/+/config");
	json_auto_t *own = allocated(json_array());

	for (size_t i = 0; found[i] && json_array_size(own) < MAX_SENSORS; i++)
		add_device(cache, found[i], own);
	json_array_extend(items, own);
}
