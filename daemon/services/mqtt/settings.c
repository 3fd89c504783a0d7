#include "services/mqtt/settings.h"

#include <limits.h>
#include <mosquitto.h>
#include <string.h>

#include "host/facts.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "services/mqtt/discovered/announcement.h"

bool mqtt_is_filter(const char *text)
{
	return mosquitto_sub_topic_check(text) == MOSQ_ERR_SUCCESS &&
	       mosquitto_validate_utf8(text, (int)strlen(text)) == MOSQ_ERR_SUCCESS;
}

static bool is_topic(const char *text)
{
	return mosquitto_pub_topic_check(text) == MOSQ_ERR_SUCCESS &&
	       mosquitto_validate_utf8(text, (int)strlen(text)) == MOSQ_ERR_SUCCESS;
}

/* Not quoted in the error: a URL may hold a password. */
static bool assign_host(const struct assignment *assignment)
{
	const char *host = assignment->value, *colon = strchr(host, ':');

	if (strpbrk(host, "/@[ \t") || (colon && colon == strrchr(host, ':')))
		return refuse(assignment->error,
			      "this is more than a host; give only a name or an address, and use "
			      "the keys port, tls and username for the rest");
	return assign_text(assignment);
}

static bool check_topic(const char *topic, struct error *error)
{
	if (!is_topic(topic) || topic[strlen(topic) - 1] == '/')
		return refuse(error,
			      "\"%.60s\" cannot start a topic; write it like lcdmux/hall, with no "
			      "+, # or final /",
			      topic);
	return true;
}

static bool assign_topic(const struct assignment *assignment)
{
	return check_topic(assignment->value, assignment->error) && assign_text(assignment);
}

static bool assign_topics(const struct assignment *assignment)
{
	struct strings *topics = assignment->field;
	bool ok = split_list(assignment, topics);

	for (size_t i = 0; ok && i < topics->count; i++)
		ok = check_topic(topics->items[i], assignment->error);
	return ok;
}

static bool assign_keepalive(const struct assignment *assignment)
{
	const msec *keepalive = assignment->field;

	return assign_duration(assignment) &&
	       ((*keepalive >= 5 * SECOND && *keepalive <= 18 * HOUR) ||
		refuse(assignment->error, "\"%s\" is out of range; use 5s to 18h",
		       assignment->value));
}

static bool assign_port(const struct assignment *assignment)
{
	return parse_integer(assignment->value, 1, UINT16_MAX, assignment->field,
			     assignment->error);
}

#define MQTT(member) offsetof(struct mqtt_settings, member)

/* clang-format off */
static const struct key keys[] = {
	{ "host", assign_host, MQTT(host), 0,
	  "broker.local", "the broker; without one, MQTT is off" },
	{ "port", assign_port, MQTT(port), 0,
	  "1883", "8883 is the default with tls" },
	{ "username", assign_text, MQTT(username), 0,
	  "lcd", "for the broker's login" },
	{ "password", assign_text, MQTT(password), KEY_FREE_TEXT,
	  "secret", "prefer password_file: everyone can read the configuration" },
	{ "password_file", assign_secret_file, MQTT(password), 0,
	  "/etc/lcdmux/mqtt-password", "holds the password" },
	{ "tls", assign_switch, MQTT(tls), KEY_DEFAULT,
	  "no", "encrypt, and check the broker's certificate and name" },
	{ "ca_file", assign_readable_path, MQTT(ca_file), 0,
	  "/etc/lcdmux/ca.pem", "the authority to trust, in place of the system's" },
	{ "cert_file", assign_readable_path, MQTT(cert_file), 0,
	  "/etc/lcdmux/mqtt-cert.pem", "a client certificate" },
	{ "key_file", assign_readable_path, MQTT(key_file), 0,
	  "/etc/lcdmux/mqtt-key.pem", "its key, without a passphrase" },
	{ "keepalive", assign_keepalive, MQTT(keepalive), KEY_DEFAULT,
	  "30s", "a silent broker is given up after twice this" },
	{ "base", assign_topic, MQTT(base), 0,
	  "lcdmux/hall", "the start of this display's topics; by default lcdmux/HOSTNAME" },
	{ "group", assign_topics, MQTT(groups), 0,
	  "lcdmux/all", "further bases to listen under" },
	{ "discovery", assign_switch, MQTT(discovery), KEY_DEFAULT,
	  "yes", "announce the display to Home Assistant" },
	{ "discovery_prefix", assign_topic, MQTT(discovery_prefix), KEY_DEFAULT,
	  "homeassistant", "as set in Home Assistant" },
	{ "name", assign_shown_text, MQTT(name), 0,
	  "Hall display", "the device's name in Home Assistant" },
	{ 0 },
};
/* clang-format on */

static void check_login(const struct loader *loader)
{
	static const char *const tls_keys[] = { "ca_file", "cert_file", "key_file" };
	bool has_cert = loader_line(loader, "cert_file");
	bool has_key = loader_line(loader, "key_file");
	bool has_password_file = loader_line(loader, "password_file");

	if (has_password_file)
		loader_blame(loader, "password",
			     "password and password_file are both given; keep one of the two");
	if (!loader_line(loader, "username"))
		loader_blame(loader, has_password_file ? "password_file" : "password",
			     "a password needs a username; add username = NAME");
	for (size_t i = 0; i < ARRAY_LEN(tls_keys) && !mqtt_settings(loader->config)->tls; i++)
		loader_blame(loader, tls_keys[i],
			     "this file is for TLS, which is off; add tls = yes");
	if (has_cert != has_key)
		loader_blame(
			loader, has_cert ? "cert_file" : "key_file",
			"a client certificate needs both cert_file and key_file; add the other");
}

static void check(const struct loader *loader, void *settings)
{
	struct mqtt_settings *mqtt = settings;
	const char *instance = loader->instance;
	char host[HOST_NAME_MAX + 1];

	host_name(host, sizeof host);
	if (!mqtt->port)
		mqtt->port = mqtt->tls ? MQTT_TLS_PORT : MQTT_PORT;
	if (!mqtt->base)
		mqtt->base = config_own(loader->config,
					xasprintf("lcdmux/%s%s%s", host, instance ? "-" : "",
						  instance ? instance : ""));
	if (!mqtt->name) {
		const char *slash = strrchr(mqtt->base, '/');

		mqtt->name = config_own(loader->config,
					xasprintf("LCD %s", slash ? slash + 1 : mqtt->base));
	}
	check_login(loader);
}

static void note(const struct loader *loader, void *settings)
{
	const struct mqtt_settings *mqtt = settings;
	const struct config *config = loader->config;

	for (size_t i = 0; i < config->board.source_count && !mqtt->host; i++) {
		if (strcmp(config->board.sources[i].kind->service, "mqtt") == 0) {
			loader_note(loader, NULL,
				    "there are sources, but no broker; add host under [mqtt]");
			return;
		}
	}
}

bool mqtt_settings_same_device(const struct mqtt_settings *a, const struct mqtt_settings *b)
{
	return same_text(a->base, b->base) && same_text(a->discovery_prefix, b->discovery_prefix) &&
	       a->discovery == b->discovery;
}

bool mqtt_settings_same_login(const struct mqtt_settings *a, const struct mqtt_settings *b)
{
	return same_text(a->host, b->host) && a->port == b->port &&
	       same_text(a->username, b->username);
}

bool mqtt_settings_same_connection(const struct mqtt_settings *a, const struct mqtt_settings *b)
{
	return mqtt_settings_same_login(a, b) && same_text(a->password, b->password) &&
	       a->tls == b->tls && same_text(a->ca_file, b->ca_file) &&
	       same_text(a->cert_file, b->cert_file) && same_text(a->key_file, b->key_file) &&
	       a->keepalive == b->keepalive && mqtt_settings_same_device(a, b);
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	const struct mqtt_settings *mqtt = settings;

	(void)config;
	if (!mqtt->host)
		return "MQTT is off; add host";
	return !mqtt->discovery && same_text(key, "name")
		       ? "only discovery uses it, and that is off"
		       : NULL;
}

const struct section mqtt_section = {
	.name = "mqtt",
	.keys = keys,
	.size = sizeof(struct mqtt_settings),
	.listed_before = "source",
	.check = check,
	.no_effect = no_effect,
	.note = note,
};

#define SOURCE(member) offsetof(struct source_settings, member)

const struct source_kind topic_source_kind = {
	.service = "mqtt",
	.title = "MQTT",
	.verb = "listens to",
	.preposition = "on",
	.shows_address = true,
	.has_topic = true,
};

static bool assign_filter(const struct assignment *assignment)
{
	const char *filter = assignment->value;

	if (!mqtt_is_filter(filter))
		return refuse(
			assignment->error,
			"\"%.60s\" is not a topic; + and # must fill a level, and # must come "
			"last, as in home/+/power or home/#",
			filter);
	if (has_prefix(filter, "$share/"))
		return refuse(assignment->error,
			      "a shared subscription gets only some of the messages; "
			      "leave out $share/GROUP/");
	return assign_text(assignment);
}

const struct source_key topic_source_key = {
	.key = { "topic", assign_filter, SOURCE(address), KEY_MAY_BE_SAVED,
		 "zigbee2mqtt/Kitchen Sensor", "with wildcards, the last message wins" },
	.kind = &topic_source_kind,
};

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

	if (!is_topic(topic))
		return refuse(assignment->error,
			      "\"%.60s\" is not the topic of one announcement; give it in full, "
			      "with no + or #",
			      topic);
	return assign_text(assignment);
}

static void check_platform(const struct loader *loader, const struct source_settings *source)
{
	const char *prefix = mqtt_settings(loader->config)->discovery_prefix;
	AUTO_FREE char *platform = prefix ? announcement_platform(prefix, source->address) : NULL;
	bool is_joint = platform && strcmp(platform, PLATFORM_OF_JOINT_MESSAGE) == 0;

	if (prefix && !platform)
		loader_blame(loader, "discovery",
			     "an announcement's topic is like %s/sensor/DEVICE/NAME/config; for "
			     "another start, set discovery_prefix under [mqtt]",
			     prefix);
	else if (is_joint && !source->component)
		loader_blame(
			loader, "discovery",
			"this announces a whole device; pick one of its components with a line "
			"like component = temperature");
	else if (platform && !is_joint && !announcement_has_platform(platform))
		loader_blame(loader, "discovery",
			     "discovery follows a sensor, binary_sensor or switch; for a %.40s, "
			     "give its state topic as topic",
			     platform);
	else if (platform && !is_joint && source->component)
		loader_blame(loader, "discovery",
			     "this announces only one entity; remove the line with component");
}

static void check_discovery_source(const struct loader *loader, struct source_settings *source)
{
	static const char *const for_payloads[] = { "match", "value_template", "merge" };

	for (size_t i = 0; i < ARRAY_LEN(for_payloads); i++)
		loader_blame(loader, for_payloads[i],
			     "the announcement says how to read the messages; remove %s, or "
			     "use topic in place of discovery",
			     for_payloads[i]);
	if (source->address)
		check_platform(loader, source);
}

/* clang-format off */
const struct source_key discovery_source_key = {
	.key = { "discovery", assign_announcement_topic, SOURCE(address),
		 KEY_ALTERNATIVE | KEY_MAY_BE_SAVED, "homeassistant/sensor/kitchen/temperature/config",
		 "in place of topic; follow what a device announces there" },
	.kind = &discovery_source_kind,
	.check = check_discovery_source,
};

const struct key further_discovery_keys[] = {
	{ "component", assign_text, SOURCE(component), KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "temperature", "picks one entity, where discovery announces a whole device" },
	{ 0 },
};
/* clang-format on */
