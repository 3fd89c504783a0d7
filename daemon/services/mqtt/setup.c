/* The set-up's step for the MQTT broker. */
#include "setup/setup.h"

#include <event2/event.h>
#include <mosquitto.h>
#include <stdio.h>
#include <string.h>

#include "net/url.h"
#include "proto/base/alloc.h"
#include "services/mqtt/link/broker.h"
#include "services/mqtt/settings.h"

#define LOGIN_CHECK_TIMEOUT (5 * SECOND)

static char *address_of(struct found_server found)
{
	return xasprintf("%s:%s", found.host, found.port);
}

/* Reads a host or a bare IPv6 address, with or without a scheme and a port. */
static bool parse_broker(const char *address, struct url *url)
{
	bool is_bare_ipv6 = *address != '[' && strchr(address, ':') != strrchr(address, ':');
	AUTO_FREE char *text =
		strstr(address, "://")
			? xstrdup(address)
			: xasprintf(is_bare_ipv6 ? "mqtt://[%s]" : "mqtt://%s", address);

	return url_parse(text, URL_MQTT, url) == URL_OK && strlen(url->path) <= strlen("/") &&
	       !*url->query;
}

static void write_broker(struct changeset *changes, const struct mqtt_settings *mqtt)
{
	char port[16];
	bool usual_port = mqtt->port == (mqtt->tls ? MQTT_TLS_PORT : MQTT_PORT);

	snprintf(port, sizeof port, "%d", mqtt->port);
	changeset_set(changes, "mqtt", "host", mqtt->host);
	if (!usual_port || changeset_has(changes, "mqtt", "port"))
		changeset_set(changes, "mqtt", "port", port);
	changeset_set(changes, "mqtt", "tls", mqtt->tls ? "yes" : NULL);
	if (!mqtt->tls) {
		changeset_set(changes, "mqtt", "ca_file", NULL);
		changeset_set(changes, "mqtt", "cert_file", NULL);
		changeset_set(changes, "mqtt", "key_file", NULL);
	}
	changeset_set(changes, "mqtt", "username", mqtt->username);
	changeset_erase(changes, "mqtt", "password");
	if (mqtt->password)
		changeset_set_secret(changes, "mqtt", "password_file", "mqtt-password",
				     mqtt->password);
	else
		changeset_set(changes, "mqtt", "password_file", NULL);
}

static void check_passed(void *events)
{
	event_base_loopbreak(events);
}

static void check_failed(void *events, const struct error *problem, bool is_new)
{
	(void)problem, (void)is_new;
	event_base_loopbreak(events);
}

/* Logs in once, publishes nothing, and blocks for some seconds at most. A refused login, and
 * nothing else, is ERROR_DENIED. */
static bool check_login(struct mqtt_settings settings, struct error *error)
{
	struct event_base *events = allocated(event_base_new());
	struct broker_listener listener = { check_passed, check_failed, .owner = events };

	settings.keepalive = LOGIN_CHECK_TIMEOUT;
	mosquitto_lib_init();

	struct broker *broker = broker_new_temporary(events, &settings, listener);

	event_base_dispatch(events);

	bool connected = broker_status(broker)->connected;

	*error = broker_status(broker)->problem;
	broker_free(broker);
	event_base_free(events);
	return connected;
}

static enum login_outcome ask_login(struct setup *setup, struct mqtt_settings mqtt)
{
	AUTO_FREE char *username =
		ask_text(NULL, "User name at %s (or nothing, if it needs none)", mqtt.host);
	AUTO_FREE char *password =
		*username ? ask_secret("Password to send to %s", mqtt.host) : xstrdup("");
	struct error error;

	mqtt.username = *username ? username : NULL;
	mqtt.password = *password ? password : NULL;

	enum login_outcome outcome = setup_report_login(check_login(mqtt, &error), &error);

	if (outcome == LOGIN_KEEP)
		write_broker(setup->changes, &mqtt);
	return outcome;
}

static enum login_outcome log_in(struct setup *setup, char *address)
{
	const struct mqtt_settings *before = setup->before ? mqtt_settings(setup->before) : NULL;
	struct mqtt_settings mqtt = before ? *before : (struct mqtt_settings){ 0 };
	enum login_outcome outcome = LOGIN_AGAIN;
	struct url url;

	if (!parse_broker(address, &url)) {
		puts("Write a name or an address, and :PORT if need be; mqtts:// before it means "
		     "TLS.");
		return LOGIN_OTHER_ADDRESS;
	}
	mqtt.host = url.host;
	mqtt.port = url.port;
	mqtt.tls = url.tls || url.port == MQTT_TLS_PORT;
	/* TLS is never turned off without asking. */
	if (before && before->tls && !mqtt.tls)
		mqtt.tls = ask_yes(true, "Use TLS, as until now?");
	while (outcome == LOGIN_AGAIN)
		outcome = ask_login(setup, mqtt);
	return outcome;
}

static const struct setup_server server = {
	.name = "MQTT broker",
	.article = "a ",
	.short_name = "broker",
	.section = "mqtt",
	.key = "host",
	.example = "homeassistant.local",
	.dns_sd_type = "_mqtt._tcp",
	.port = MQTT_PORT,
	.address_of = address_of,
	.log_in = log_in,
};

const struct setup_step mqtt_setup_step = {
	.introduction =
		"An MQTT broker brings sensors' values, and makes the display a device in Home\n"
		"Assistant. With its Mosquitto app, any user of Home Assistant can log in.",
	.server = &server,
};
