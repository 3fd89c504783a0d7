#include "services/mqtt/search/announced_sensors.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

/* One entity's keys, which fall back on those of the device that announces it among others. */
struct announcement {
	const json_t *own, *shared;
};

static const struct detail {
	const char *item, *key, *abbreviation;
} details[] = {
	{ "value_template", "value_template", "val_tpl" },
	{ "unit", "unit_of_measurement", "unit_of_meas" },
	{ "device_class", "device_class", "dev_cla" },
};

static json_t *either(const json_t *object, const char *key, const char *abbreviation)
{
	json_t *value = json_object_get(object, key);

	return value ? value : json_object_get(object, abbreviation);
}

static json_t *member(struct announcement from, const char *key, const char *abbreviation)
{
	json_t *value = either(from.own, key, abbreviation);

	return value ? value : either(from.shared, key, abbreviation);
}

static const char *text(struct announcement from, const char *key, const char *abbreviation)
{
	const char *value = json_string_value(member(from, key, abbreviation));

	return value && *value ? value : NULL;
}

/* A "~" at either end stands for the announcement's own base. */
static json_t *state_topic(struct announcement from)
{
	const char *topic = text(from, "state_topic", "stat_t"), *base = text(from, "~", "~");

	if (!topic)
		return NULL;

	int last = (int)strlen(topic) - 1;

	if (base && topic[0] == '~')
		return json_sprintf("%s%s", base, topic + 1);
	if (base && topic[last] == '~')
		return json_sprintf("%.*s%s", last, topic, base);
	return json_string(topic);
}

/* Without a name, Home Assistant calls an entity after its class, or else after its device. */
static json_t *name_of(struct announcement from, const char *device, const char *id)
{
	const char *name = text(from, "name", "name"),
		   *kind = text(from, "device_class", "dev_cla");

	if (name || !kind)
		return json_string(name ? name : device ? device : id);

	char *words = xstrdup(kind);

	for (char *at = words; *at; at++)
		if (*at == '_')
			*at = ' ';
	*words = (char)toupper((unsigned char)*words);

	json_t *json = json_string(words);

	free(words);
	return json;
}

static json_t *as_text(json_t *value, const char *otherwise)
{
	if (json_is_string(value))
		return json_incref(value);

	char *dumped = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
	json_t *json = json_string(dumped ? dumped : otherwise);

	free(dumped);
	return json;
}

/* Returns whole seconds, or NULL if there is no expiry. Some devices send the number as text. */
static json_t *expiry_of(struct announcement from)
{
	const json_t *value = member(from, "expire_after", "exp_aft");
	double seconds = json_is_string(value) ? strtod(json_string_value(value), NULL)
					       : json_number_value(value);

	return seconds >= 1 && seconds <= INT32_MAX ? json_integer((json_int_t)seconds) : NULL;
}

static bool is_usable(json_t *item)
{
	const char *key;
	json_t *value;

	json_object_foreach(item, key, value)
		if (json_string_length(value) > MAX_ANNOUNCED_TEXT_BYTES)
			return false;
	return json_object_get(item, "topic") && json_object_get(item, "name");
}

static void add_sensor(json_t *sensors, struct announcement from, const char *platform,
		       const char *place)
{
	bool is_binary = strcmp(platform, "binary_sensor") == 0;

	if (!is_binary && strcmp(platform, "sensor") != 0)
		return;

	const char *device =
		json_string_value(json_object_get(member(from, "device", "dev"), "name"));
	const char *id = text(from, "unique_id", "uniq_id");
	json_t *precision = member(from, "suggested_display_precision", "sug_dsp_prc");
	json_t *item =
		json_pack("{ss so* so* ss* sO*}", "id", id ? id : place, "name",
			  name_of(from, device, place), "topic", state_topic(from), "device",
			  device, "precision", json_is_integer(precision) ? precision : NULL);

	for (size_t i = 0; i < ARRAY_LEN(details); i++)
		json_object_set_new(
			item, details[i].item,
			json_string(text(from, details[i].key, details[i].abbreviation)));
	json_object_set_new(item, "expire_after", expiry_of(from));
	if (is_binary) {
		json_object_set_new(item, "payload_on",
				    as_text(member(from, "payload_on", "pl_on"), "ON"));
		json_object_set_new(item, "payload_off",
				    as_text(member(from, "payload_off", "pl_off"), "OFF"));
	}
	if (is_usable(item))
		json_array_append(sensors, item);
	json_decref(item);
}

static void add_device(json_t *sensors, const json_t *root, const char *object)
{
	const char *key;
	json_t *component;

	json_object_foreach(either(root, "components", "cmps"), key, component) {
		const char *platform = json_string_value(either(component, "platform", "p"));
		char *place = xasprintf("%s/%s", object, key);

		if (platform)
			add_sensor(sensors, (struct announcement){ component, root }, platform,
				   place);
		free(place);
	}
}

json_t *announced_sensors(const char *prefix, const struct mqtt_message *message)
{
	const char *topic = message->topic, *leaf = strrchr(topic, '/');
	size_t length = strlen(prefix);

	if (strncmp(topic, prefix, length) != 0 || topic[length] != '/' ||
	    strcmp(leaf, "/config") != 0 || leaf == topic + length)
		return NULL;

	char *levels = xstrndup(topic + length + 1, (size_t)(leaf - topic) - length - 1);
	char *object = levels;
	const char *platform = strsep(&object, "/");
	json_t *root = json_loadb(message->payload, message->length, 0, NULL);
	json_t *sensors = allocated(json_array());

	if (object && strcmp(platform, "device") == 0)
		add_device(sensors, root, object);
	else if (object)
		add_sensor(sensors, (struct announcement){ root, NULL }, platform, object);
	json_decref(root);
	free(levels);
	return sensors;
}
