#include "services/mqtt/discovered/announcement.h"

#include <ctype.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/entity.h"
#include "template/number.h"
#include "text/text.h"
#include "json/lenient.h"

#define NOT_NUMERIC_CLASSES "date enum timestamp uptime"

enum { MAX_ANNOUNCEMENT_DEPTH = 32 };

static const struct announced_key {
	const char *name, *abbreviation;
	bool is_shared; /* a component of a joint message falls back on the device's */
} keys[] = {
	{ "~", "~", true },
	{ "availability", "avty", true },
	{ "availability_mode", "avty_mode", true },
	{ "availability_template", "avty_tpl", true },
	{ "availability_topic", "avty_t", true },
	{ "device_class", "dev_cla", false },
	{ "expire_after", "exp_aft", false },
	{ "name", "name", false },
	{ "off_delay", "off_dly", false },
	{ "options", "ops", false },
	{ "payload_available", "pl_avail", true },
	{ "payload_not_available", "pl_not_avail", true },
	{ "payload_off", "pl_off", false },
	{ "payload_on", "pl_on", false },
	{ "state_class", "stat_cla", false },
	{ "state_off", "stat_off", false },
	{ "state_on", "stat_on", false },
	{ "state_topic", "stat_t", true },
	{ "suggested_display_precision", "sug_dsp_prc", false },
	{ "unique_id", "uniq_id", false },
	{ "unit_of_measurement", "unit_of_meas", false },
	{ "value_template", "val_tpl", false },
};

/* PLATFORM_COUNT for any other name. */
static enum announced_platform platform_named(const char *name)
{
	static const char names[PLATFORM_COUNT][14] = { "sensor", "binary_sensor", "switch" };
	enum announced_platform platform = 0;

	while (platform < PLATFORM_COUNT && strcmp(name, names[platform]) != 0)
		platform++;
	return platform;
}

bool announcement_has_platform(const char *platform)
{
	return platform_named(platform) != PLATFORM_COUNT;
}

char *announcement_platform(const char *prefix, const char *topic)
{
	size_t length = strlen(prefix);

	if (strncmp(topic, prefix, length) != 0 || topic[length] != '/')
		return NULL;

	const char *platform = topic + length + 1, *object = strchr(platform, '/');
	const char *leaf = strrchr(topic, '/');

	if (!object || object == leaf || strcmp(leaf, "/config") != 0)
		return NULL;
	return xstrndup(platform, (size_t)(object - platform));
}

static json_t *either(const json_t *object, const char *name, const char *abbreviation)
{
	json_t *value = json_object_get(object, abbreviation);

	return value ? value : json_object_get(object, name);
}

/* The first of a device's identifiers, by which another announcement may give its name. */
static json_t *device_id(const json_t *root)
{
	json_t *ids = either(either(root, "device", "dev"), "identifiers", "ids");

	return json_is_array(ids) ? json_array_get(ids, 0) : ids;
}

/* A child device, such as one socket of a power strip, is known by its own name. */
static json_t *device_name(const json_t *device, const json_t *child)
{
	json_t *name = json_object_get(child, "name");

	return name ? name : json_object_get(device, "name");
}

static json_t *config_of(const json_t *own, const json_t *shared, json_t *platform, json_t *device)
{
	json_t *config = allocated(json_pack("{sO* sO*}", "platform", platform, "device", device));

	for (const struct announced_key *key = keys; key < keys + ARRAY_LEN(keys); key++) {
		json_t *value = either(own, key->name, key->abbreviation);

		if (!value && key->is_shared)
			value = either(shared, key->name, key->abbreviation);
		if (value)
			json_object_set(config, key->name, value);
	}
	return config;
}

/* child is NULL for the components of the device itself. A component with nothing but its platform
 * is one that the device withdraws. */
static void add_components(json_t *configs, const json_t *root, const json_t *child)
{
	json_t *device = device_name(either(root, "device", "dev"), child), *component;
	const char *id;

	json_object_foreach(either(child ? child : root, "components", "cmps"), id, component)
		if (json_object_size(component) > 1)
			json_object_set_new(configs, id,
					    config_of(component, root,
						      either(component, "platform", "p"), device));
}

static json_t *configs_of(const json_t *root, const char *platform)
{
	json_t *configs = allocated(json_object());
	json_t *device = either(root, "device", "dev"), *child;
	size_t i;

	if (strcmp(platform, PLATFORM_OF_JOINT_MESSAGE) == 0) {
		add_components(configs, root, NULL);
		json_array_foreach(either(root, "child_devices", "cdevs"), i, child)
			add_components(configs, root, child);
	} else if (json_object_size(root)) {
		json_auto_t *name = json_string(platform);

		child = either(device, "child_device", "cdev");

		json_t *config = config_of(root, NULL, name, device_name(device, child));

		if (!child && json_is_string(device_id(root)))
			json_object_set(config, "device_id", device_id(root));
		json_object_set_new(configs, "", config);
	}
	return configs;
}

json_t *announcement_split(const char *platform, const char *bytes, size_t length,
			   struct error *error)
{
	if (length > MAX_ANNOUNCEMENT_BYTES) {
		error_format(error, ERROR_BAD_ARGUMENT, "it is longer than %d KiB",
			     MAX_ANNOUNCEMENT_BYTES / 1024);
		return NULL;
	}

	AUTO_FREE char *text = text_to_utf8(bytes, length);
	json_auto_t *root = json_parse_lenient(length ? text : "{}", MAX_ANNOUNCEMENT_DEPTH, NULL);

	if (json_is_object(root))
		return configs_of(root, platform);
	error_format(error, ERROR_BAD_ARGUMENT, "it is not a JSON object");
	return NULL;
}

/* Reading goes on after a mistake, so that no step needs a check of its own. */
struct reader {
	struct announcement *out;
	struct error *error;
	bool has_failed;
};

static void fail(struct reader *reader, const char *what, const char *mistake)
{
	if (!reader->has_failed)
		error_format(reader->error, ERROR_BAD_ARGUMENT, "its %s %s", what, mistake);
	reader->has_failed = true;
}

/* Takes over a JSON string, and returns its text. */
static const char *own_text(struct reader *reader, json_t *string, const char *what)
{
	json_array_append_new(reader->out->texts, allocated(string));
	if (json_string_length(string) <= MAX_ANNOUNCED_TEXT_BYTES)
		return json_string_value(string);
	fail(reader, what, "is too long");
	return NULL;
}

/* Home Assistant takes a number or a boolean as Python prints it, and so do its templates. */
static const char *text_of(struct reader *reader, json_t *value, const char *what)
{
	AUTO(strbuf) digits = { 0 };

	if (json_is_boolean(value))
		return json_is_true(value) ? "True" : "False";
	if (json_is_string(value))
		return own_text(reader, json_incref(value), what);
	if (!json_is_number(value))
		return NULL;
	number_print(&digits, json_number_value(value));
	return own_text(reader, json_string(digits.data), what);
}

static const char *filled_or(const char *text, const char *otherwise)
{
	return text && *text ? text : otherwise;
}

/* NULL for empty text too. */
static const char *read_text(struct reader *reader, const char *key)
{
	return filled_or(text_of(reader, json_object_get(reader->out->config, key), key), NULL);
}

static const char *read_payload(struct reader *reader, json_t *value, const char *otherwise)
{
	const char *text = text_of(reader, value, "payload");

	return text ? text : otherwise;
}

/* Some devices send a number as text. Returns -1 if there is none from 0 to most. */
static int32_t read_count(struct reader *reader, const char *key, int32_t most)
{
	const char *text = read_text(reader, key);
	double number;

	return text && number_read(text, &number) && number >= 0 && number <= most ? (int32_t)number
										   : -1;
}

/* A "~" at either end stands for the announcement's own base. */
static const char *read_topic(struct reader *reader, json_t *value, const char *what)
{
	const char *topic = filled_or(text_of(reader, value, what), NULL);
	const char *base = read_text(reader, "~");

	if (!topic) {
		fail(reader, what, "is missing");
		return NULL;
	}

	int last = (int)strlen(topic) - 1;

	if (base && topic[0] == '~')
		return own_text(reader, json_sprintf("%s%s", base, topic + 1), what);
	if (base && topic[last] == '~')
		return own_text(reader, json_sprintf("%.*s%s", last, topic, base), what);
	return topic;
}

static void add_availability(struct reader *reader, json_t *topic, json_t *value_template,
			     const json_t *payloads)
{
	struct announcement *out = reader->out;

	if (out->availability_count == MAX_AVAILABILITY_TOPICS) {
		fail(reader, "availability", "has too many topics");
		return;
	}

	struct announced_topic *added = &out->availability[out->availability_count++];

	added->topic = read_topic(reader, topic, "availability topic");
	added->value_template =
		filled_or(text_of(reader, value_template, "availability template"), NULL);
	added->on =
		read_payload(reader, either(payloads, "payload_available", "pl_avail"), "online");
	added->off = read_payload(reader, either(payloads, "payload_not_available", "pl_not_avail"),
				  "offline");
}

static void add_listed_availability(struct reader *reader, const json_t *item)
{
	add_availability(reader, either(item, "topic", "t"),
			 either(item, "value_template", "val_tpl"), item);
}

static void read_availability(struct reader *reader)
{
	const json_t *config = reader->out->config;
	json_t *topic = json_object_get(config, "availability_topic");
	json_t *list = json_object_get(config, "availability");
	const char *mode = filled_or(read_text(reader, "availability_mode"), "latest");

	if (topic)
		add_availability(reader, topic, json_object_get(config, "availability_template"),
				 config);
	if (json_is_object(list))
		add_listed_availability(reader, list);
	for (size_t i = 0; i < json_array_size(list) && !reader->has_failed; i++)
		add_listed_availability(reader, json_array_get(list, i));
	if (strcmp(mode, "all") == 0)
		reader->out->availability_mode = AVAILABILITY_ALL;
	else if (strcmp(mode, "any") == 0)
		reader->out->availability_mode = AVAILABILITY_ANY;
	else if (strcmp(mode, "latest") != 0)
		fail(reader, "availability_mode", "is not all, any or latest");
}

/* Without a name, Home Assistant calls an entity after its class. With null it adds nothing to the
 * device's name. */
static const char *read_name(struct reader *reader)
{
	const struct announcement *out = reader->out;

	if (json_object_get(out->config, "name") || !out->device_class)
		return read_text(reader, "name");

	AUTO_FREE char *words = xstrdup(out->device_class);

	for (char *at = words; *at; at++)
		if (*at == '_')
			*at = ' ';
	if (*words >= 'a' && *words <= 'z')
		*words = (char)toupper(*words);
	return own_text(reader, json_string(words), "name");
}

/* Or -1. Home Assistant rounds these even if the device suggests no precision. */
static int usual_precision(const char *device_class, const char *unit)
{
	static const struct {
		char device_class[12], unit[4];
		int precision;
	} usual[] = { { "temperature", "°C", 1 }, { "temperature", "°F", 1 }, { "power", "W", 0 } };

	for (size_t i = 0; i < ARRAY_LEN(usual); i++)
		if (same_text(device_class, usual[i].device_class) &&
		    same_text(unit, usual[i].unit))
			return usual[i].precision;
	return -1;
}

static void read_sensor(struct reader *reader)
{
	struct announcement *out = reader->out;
	const json_t *options = json_object_get(out->config, "options");

	out->unit = read_text(reader, "unit_of_measurement");
	if (out->unit && !out->unit[strspn(out->unit, " ")])
		out->unit = NULL;
	out->precision = read_count(reader, "suggested_display_precision", MAX_PRECISION);
	if (out->precision < 0)
		out->precision = usual_precision(out->device_class, out->unit);
	out->is_numeric = out->device_class ? !name_is_among(out->device_class, NOT_NUMERIC_CLASSES)
					    : out->unit || out->precision >= 0 ||
						      read_text(reader, "state_class");
	out->options = json_array_size(options) ? options : NULL;
	if (json_array_size(options) > MAX_ANNOUNCED_OPTIONS)
		fail(reader, "options", "are too many");
}

static void read_on_and_off(struct reader *reader)
{
	struct announcement *out = reader->out;
	int32_t off_delay = read_count(reader, "off_delay", INT32_MAX);

	out->state.on = read_payload(reader, json_object_get(out->config, "payload_on"), "ON");
	out->state.off = read_payload(reader, json_object_get(out->config, "payload_off"), "OFF");
	if (out->platform == PLATFORM_SWITCH) {
		out->state.on = filled_or(read_text(reader, "state_on"), out->state.on);
		out->state.off = filled_or(read_text(reader, "state_off"), out->state.off);
	} else if (off_delay >= 0) {
		out->off_delay = off_delay * SECOND;
	}
}

bool announcement_read(json_t *config, struct announcement *out, struct error *error)
{
	struct reader reader = { out, error, false };

	*out = (struct announcement){ .precision = -1,
				      .expire_after = NEVER,
				      .off_delay = NEVER,
				      .config = json_incref(config),
				      .texts = allocated(json_array()) };
	out->domain = filled_or(read_text(&reader, "platform"), "");
	out->platform = platform_named(out->domain);
	if (out->platform == PLATFORM_COUNT)
		fail(&reader, "platform", "is not sensor, binary_sensor or switch");
	out->unique_id = read_text(&reader, "unique_id");
	out->device = read_text(&reader, "device");
	out->device_class = read_text(&reader, "device_class");
	out->name = read_name(&reader);
	out->state.topic =
		read_topic(&reader, json_object_get(config, "state_topic"), "state_topic");
	out->state.value_template = read_text(&reader, "value_template");
	read_availability(&reader);
	if (out->platform == PLATFORM_SENSOR)
		read_sensor(&reader);
	else
		read_on_and_off(&reader);

	int32_t expire_after = read_count(&reader, "expire_after", INT32_MAX);

	if (expire_after > 0 && out->platform != PLATFORM_SWITCH)
		out->expire_after = expire_after * SECOND;
	if (reader.has_failed)
		announcement_free(out);
	return !reader.has_failed;
}

void announcement_free(struct announcement *announcement)
{
	json_decref(announcement->config);
	json_decref(announcement->texts);
	*announcement = (struct announcement){ 0 };
}
