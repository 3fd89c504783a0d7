/* Items that are no entities: sources, variables and the machine's facts. Each is read by the
 * expression that a template would use, and then shown as an entity of its description would be. */
#include <jansson.h>
#include <string.h>
#include <strings.h>

#include "items/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/item_name.h"
#include "template/number.h"

/* clang-format off */
static const struct fact_look {
	char name[16]; /* a word of the vocabulary */
	char unit[6], icon[12];
	int precision;
} fact_looks[SYS_FIELD_COUNT] = {
	[FACT_HOST] = { "Host", "", "home", 0 },
	[FACT_IP] = { "IP", "", "network", 0 },
	[FACT_UPTIME] = { "Uptime", "", "clock", 0 },
	[FACT_LOAD] = { "Load", "", "gauge", 2 },
	[FACT_CPU] = { "CPU", "%", "chip", 0 },
	[FACT_CPU_TEMP] = { "CPU temperature", "°C", "thermometer", 0 },
	[FACT_MEMORY] = { "Memory", "%", "chip", 0 },
	[FACT_MEMORY_USED] = { "Memory used", "B", "chip", 0 },
	[FACT_MEMORY_TOTAL] = { "Memory total", "B", "chip", 0 },
	[FACT_DISK] = { "Disk", "%", "disk", 0 },
	[FACT_INTERFACE] = { "Interface", "", "network", 0 },
	[FACT_NET_IN] = { "Download", "B/s", "down", 0 },
	[FACT_NET_OUT] = { "Upload", "B/s", "up", 0 },
	[FACT_SSID] = { "Wi-Fi", "", "wifi", 0 },
	[FACT_WIFI] = { "Signal", "dBm", "wifi", 0 },
	[FACT_UNDERVOLTAGE] = { "Undervoltage", "", "bolt", 0 },
	[FACT_FAN] = { "Fan", "rpm", "fan", 0 },
	[FACT_COLUMNS] = { "Columns", "", "tv", 0 },
	[FACT_ROWS] = { "Rows", "", "tv", 0 },
	[FACT_GRAPHIC] = { "Graphic", "", "tv", 0 },
	[FACT_MQTT] = { "MQTT", "", "network", 0 },
	[FACT_HOMEASSISTANT] = { "Home Assistant", "", "home", 0 },
};

/* What the usual names of fields tell. A temperature may be in either scale, and a battery in
 * percent or volts, so only what is certain is shown. */
static const struct quantity {
	char field[12], unit[3];
	char units[24]; /* that a source of this quantity may have */
} quantities[] = {
	{ "temperature", "°", "°C °F ° K" }, { "humidity", "%", "%" },
	{ "battery", "", "V mV" },           { "pressure", "", "hPa mbar bar Pa psi" },
	{ "power", "", "W kW" },             { "energy", "", "Wh kWh" },
	{ "voltage", "", "V mV" },           { "current", "", "A mA" },
	{ "illuminance", "", "lx" },         { "linkquality", "", "lqi" },
	{ "rssi", "", "dBm" },
};
/* clang-format on */

static void set_text(char **field, const char *text)
{
	replace_text(field, text && *text ? xstrdup(text) : NULL);
}

static const struct quantity *quantity_of(const char *field)
{
	for (size_t i = 0; i < ARRAY_LEN(quantities); i++)
		if (strcasecmp(field, quantities[i].field) == 0)
			return &quantities[i];
	return NULL;
}

/* Whether a source's description is of another quantity than its field is named after. */
static bool is_other_quantity(const struct description *description,
			      const struct quantity *quantity)
{
	if (description->device_class)
		return strcmp(description->device_class, quantity->field) != 0;
	return description->unit && !name_is_among(description->unit, quantity->units);
}

/* The editor starts the names of its sources with "mqtt_", which no label should show. */
static char *name_of_subject(const struct item_name *name)
{
	size_t length = strlen("mqtt_");
	bool is_editors = name->kind == ITEM_SOURCE && has_prefix(name->subject, "mqtt_") &&
			  name->subject[length];

	return name_from_id(name->subject + (is_editors ? length : 0));
}

/* In rooms.hall.temperature the source is a collection, whose name a label can do without. */
static void name_field(const struct item_name *name, struct description *description)
{
	AUTO_FREE char *source = description->name ? description->name : name_of_subject(name);
	AUTO(strbuf) words = { 0 };

	description->is_label = false;
	description->name = name_from_id(name->fields[name->field_count - 1]);
	for (size_t i = 0; i + 1 < name->field_count; i++) {
		AUTO_FREE char *field = name_from_id(name->fields[i]);

		strbuf_printf(&words, "%s ", field);
	}
	set_text(&description->area, words.length ? source : NULL);
	set_text(&description->device, words.length ? words.data : source);
}

static void describe_stored(const struct item_name *name, const struct environment *env,
			    struct description *description)
{
	const char *last = name->field_count ? name->fields[name->field_count - 1] : name->subject;
	const struct quantity *quantity = quantity_of(last);

	if (name->kind == ITEM_SOURCE)
		env->describe(env->owner, name->subject, description);
	if (name->field_count)
		name_field(name, description);
	else if (!description->name && !description->device)
		description->name = name_of_subject(name);
	if (!quantity)
		return;
	if (name->field_count && is_other_quantity(description, quantity)) {
		set_text(&description->unit, NULL);
		set_text(&description->device_class, NULL);
		description->has_precision = false;
	}
	if (!description->unit)
		set_text(&description->unit, quantity->unit);
	if (!description->device_class)
		set_text(&description->device_class, quantity->field);
}

static void describe_fact(enum machine_fact fact, const struct evaluation *evaluation,
			  struct description *description)
{
	const struct fact_look *look = &fact_looks[fact];

	description->name = xstrdup(vocabulary_word(evaluation->vocabulary, look->name));
	description->has_precision = sys_fields[fact].type == FACT_IS_NUMBER;
	description->precision = look->precision;
	set_text(&description->unit, look->unit);
	if (fact == FACT_MQTT || fact == FACT_HOMEASSISTANT)
		set_text(&description->device_class, "connectivity");
}

/* Gives bytes the prefix that leaves at most three digits. */
static double scale_bytes(double bytes, struct description *description)
{
	size_t steps = 0;

	for (; bytes >= 999.5 && steps < strlen("kMGT"); steps++)
		bytes /= 1000;
	if (steps) {
		char prefix = "kMGT"[steps - 1];

		replace_text(&description->unit, xasprintf("%c%s", prefix, description->unit));
		description->precision = bytes < 9.95;
	}
	return bytes;
}

/* "on" or "off" for what a switch or a binary sensor sends; NULL for any other value. */
static const char *switch_state(const json_t *value)
{
	const char *text = json_is_string(value) ? json_string_value(value) : "";

	if (json_is_true(value) || strcasecmp(text, "on") == 0)
		return "on";
	return json_is_false(value) || strcasecmp(text, "off") == 0 ? "off" : NULL;
}

/* Appends the value as an entity's state would spell it, and makes the description suit it. */
static void spell(const json_t *value, bool is_fact, const struct evaluation *evaluation,
		  struct description *description, struct strbuf *state)
{
	bool is_bytes = is_fact && description->unit && *description->unit == 'B';

	if (json_is_number(value)) {
		number_print(state, is_bytes ? scale_bytes(json_number_value(value), description)
					     : json_number_value(value));
	} else if (json_is_boolean(value) && !description->device_class && !description->domain) {
		strbuf_puts(state, vocabulary_word(evaluation->vocabulary,
						   json_is_true(value) ? "Yes" : "No"));
	} else if (switch_state(value) && (json_is_boolean(value) || !description->domain)) {
		strbuf_puts(state, switch_state(value));
		if (!description->domain)
			description->domain = xstrdup("binary_sensor");
	} else if (json_is_string(value)) {
		strbuf_puts(state, json_string_value(value));
	}
}

void item_read_local(const struct item_name *name, struct evaluation *evaluation, struct item *item)
{
	struct description *description = &item->description;
	bool is_fact = name->kind == ITEM_FACT;
	enum machine_fact fact = is_fact ? sys_field_named(name->subject) : FACT_COUNT;
	struct template *template =
		template_parse_trusted(fact == FACT_UPTIME ? "sys.uptime | duration" : name->reads);
	json_auto_t *value = template ? template_to_json(template, evaluation) : NULL;
	AUTO(strbuf) state = { 0 };

	if (fact == FACT_COUNT)
		describe_stored(name, evaluation->env, description);
	else
		describe_fact(fact, evaluation, description);
	if (!template)
		missing_values_add(evaluation->missing, name->reads, "there is no such value");
	else if (json_is_object(value) || json_is_array(value))
		missing_values_add(evaluation->missing, name->reads,
				   "it holds several values; name one of its fields");
	spell(value, is_fact, evaluation, description, &state);
	state_value(evaluation, description, state.data, &item->value);
	if (!item->value.is_number)
		replace_text(&item->value.unit, NULL);
	if (fact != FACT_COUNT)
		item->value.icon = fact_looks[fact].icon;
	if (template && fact != FACT_UPTIME &&
	    (fact == FACT_COUNT || sys_fields[fact].type == FACT_IS_NUMBER))
		item->history = xstrdup(name->reads);
	template_free(template);
}
