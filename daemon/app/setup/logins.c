/* The set-up's questions about the MQTT broker and Home Assistant. A secret goes only to the host
 * that its question names. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/setup/ask.h"
#include "app/setup/steps.h"
#include "net/url.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/homeassistant/link.h"
#include "services/homeassistant/settings.h"
#include "services/mqtt/link/broker.h"
#include "services/mqtt/settings.h"

enum outcome { OUTCOME_KEEP, OUTCOME_NEW_LOGIN, OUTCOME_NEW_ADDRESS, OUTCOME_SKIP };

/* For free(); empty if the user wants none. */
static char *ask_address(const struct strings *found, const char *what, const char *example)
{
	struct strings choices = { 0 };
	size_t index = 0;

	if (found->count) {
		for (size_t i = 0; i < found->count; i++)
			add_choice(&choices, "%s", found->items[i]);
		add_choice(&choices, "another");
		index = ask_choice(&choices, 0, "Which is your %s?", what);
	}
	if (index < found->count)
		return xstrdup(found->items[index]);
	return ask_text(NULL, "Address of your %s, such as %s (or nothing, to skip it)", what,
			example);
}

static enum outcome report_and_ask(bool works, const struct error *error)
{
	struct strings choices = { 0 };

	if (works) {
		puts("That works.");
		return OUTCOME_KEEP;
	}
	printf("That failed: %s\n", error->text);
	add_choice(&choices, "keep it all the same");
	add_choice(&choices, "type the login again");
	add_choice(&choices, "try another address");
	add_choice(&choices, "skip this step");
	return (enum outcome)ask_choice(
		&choices, error->code == ERROR_DENIED ? OUTCOME_NEW_LOGIN : OUTCOME_NEW_ADDRESS,
		"What now?");
}

/* Reads a host or a bare IPv6 address, with or without a scheme and a port. */
static bool parse_broker(const char *address, struct url *url)
{
	bool is_bare_ipv6 = *address != '[' && strchr(address, ':') != strrchr(address, ':');
	char *text = strstr(address, "://")
			     ? xstrdup(address)
			     : xasprintf(is_bare_ipv6 ? "mqtt://[%s]" : "mqtt://%s", address);
	bool ok = url_parse(text, URL_MQTT, url) == URL_OK && strlen(url->path) <= strlen("/") &&
		  !*url->query;

	free(text);
	return ok;
}

static void write_broker(struct draft *draft, const struct mqtt_settings *mqtt)
{
	char port[16];
	bool usual_port = mqtt->port == (mqtt->tls ? BROKER_TLS_PORT : BROKER_PORT);

	snprintf(port, sizeof port, "%d", mqtt->port);
	draft_set(draft, "mqtt", "host", mqtt->host);
	if (!usual_port || draft_has(draft, "mqtt", "port"))
		draft_set(draft, "mqtt", "port", port);
	draft_set(draft, "mqtt", "tls", mqtt->tls ? "yes" : NULL);
	if (!mqtt->tls) {
		draft_set(draft, "mqtt", "ca_file", NULL);
		draft_set(draft, "mqtt", "cert_file", NULL);
		draft_set(draft, "mqtt", "key_file", NULL);
	}
	draft_set(draft, "mqtt", "username", mqtt->username);
	draft_erase(draft, "mqtt", "password");
	if (mqtt->password)
		draft_set_secret(draft, "mqtt", "password_file", "mqtt-password", mqtt->password);
	else
		draft_set(draft, "mqtt", "password_file", NULL);
}

static enum outcome ask_broker_login(struct setup *setup, struct mqtt_settings mqtt)
{
	char *username =
		ask_text(NULL, "User name at %s (or nothing, if it needs none)", mqtt.host);
	char *password = *username ? ask_secret("Password to send to %s", mqtt.host) : xstrdup("");
	struct error error;

	mqtt.username = *username ? username : NULL;
	mqtt.password = *password ? password : NULL;

	enum outcome outcome = report_and_ask(broker_check_login(mqtt, &error), &error);

	if (outcome == OUTCOME_KEEP)
		write_broker(setup->draft, &mqtt);
	free(username);
	free(password);
	return outcome;
}

static enum outcome set_up_broker_at(struct setup *setup, char *address)
{
	const struct mqtt_settings *before = setup->before ? mqtt_settings(setup->before) : NULL;
	struct mqtt_settings mqtt = before ? *before : (struct mqtt_settings){ 0 };
	enum outcome outcome = OUTCOME_NEW_LOGIN;
	struct url url;

	if (!parse_broker(address, &url)) {
		puts("Write a name or an address, and :PORT if need be; mqtts:// before it means "
		     "TLS.");
		return OUTCOME_NEW_ADDRESS;
	}
	mqtt.host = url.host;
	mqtt.port = url.port;
	mqtt.tls = url.tls || url.port == BROKER_TLS_PORT;
	/* TLS is never turned off without asking. */
	if (before && before->tls && !mqtt.tls)
		mqtt.tls = ask_yes(true, "Use TLS, as until now?");
	while (outcome == OUTCOME_NEW_LOGIN)
		outcome = ask_broker_login(setup, mqtt);
	return outcome;
}

/* False if there is nothing to do: the user keeps what there is, or wants none. */
static bool wants_new(const struct setup *setup, const char *section, const char *key,
		      const char *what)
{
	char *now = draft_get(setup->draft, section, key);
	bool wanted = now ? !ask_yes(true, "Keep the %s at %s?", what, now)
			  : ask_yes(true, "Connect to your %s?", what);

	free(now);
	return wanted;
}

static void find_server(struct setup *setup, const struct strings *found, const char *what,
			const char *example,
			enum outcome (*set_up_at)(struct setup *, char *address))
{
	enum outcome outcome = OUTCOME_NEW_ADDRESS;

	setup_offer_search(setup);
	while (outcome == OUTCOME_NEW_ADDRESS) {
		char *address = ask_address(found, what, example);

		outcome = *address ? set_up_at(setup, address) : OUTCOME_SKIP;
		free(address);
	}
}

void setup_broker(struct setup *setup)
{
	puts("\nAn MQTT broker brings sensors' values, and makes the display a device in Home\n"
	     "Assistant. With its Mosquitto app, any user of Home Assistant can log in.");
	if (wants_new(setup, "mqtt", "host", "MQTT broker"))
		find_server(setup, &setup->brokers, "MQTT broker", "homeassistant.local",
			    set_up_broker_at);
}

/* May shorten the path of url. */
static enum outcome ask_token(struct setup *setup, char *url, bool tls)
{
	char *answer = ask_secret("Token to send to %s (or nothing, to skip it)", url);
	struct homeassistant_settings settings = {
		.url = url,
		.token = trim(answer),
		.ca_file = setup->before && tls ? homeassistant_settings(setup->before)->ca_file
						: NULL,
	};
	enum outcome outcome = OUTCOME_SKIP;
	struct error error;

	if (*settings.token)
		outcome = report_and_ask(api_link_check_login(settings, &error), &error);
	if (outcome == OUTCOME_KEEP) {
		draft_set(setup->draft, "homeassistant", "url", url);
		draft_set_secret(setup->draft, "homeassistant", "token_file", "homeassistant-token",
				 settings.token);
		if (!tls)
			draft_set(setup->draft, "homeassistant", "ca_file", NULL);
	}
	free(answer);
	return outcome;
}

/* Makes a URL, for free(), of a bare name or of what is in a browser's address bar. */
static char *complete_url(char *address)
{
	struct url parts;
	struct error unused;

	address[strcspn(address, "?#")] = '\0';

	char *url = strstr(address, "://") ? xstrdup(address)
		    : strpbrk(address, ":/")
			    ? xasprintf("http://%s", address)
			    : xasprintf("http://%s:%d", address, HOMEASSISTANT_PORT);

	/* The path of a page may have characters that the path of a proxy may not. */
	while (!strchr(url, '@') && !websocket_url_parse(url, &parts, &unused) &&
	       url_shorten_path(url))
		continue;
	return url;
}

static enum outcome set_up_homeassistant_at(struct setup *setup, char *address)
{
	char *url = complete_url(address);
	struct url parts;
	enum outcome outcome = OUTCOME_NEW_LOGIN;
	struct error error;

	if (websocket_url_parse(url, &parts, &error)) {
		puts("Create a long-lived access token there: your profile, then Security.");
	} else {
		printf("That failed: %s\n", error.text);
		outcome = OUTCOME_NEW_ADDRESS;
	}
	while (outcome == OUTCOME_NEW_LOGIN)
		outcome = ask_token(setup, url, parts.tls);
	free(url);
	return outcome;
}

void setup_homeassistant(struct setup *setup)
{
	puts("\nWith a token of Home Assistant's, pages can show any of its entities.");
	if (wants_new(setup, "homeassistant", "url", "Home Assistant"))
		find_server(setup, &setup->homeassistants, "Home Assistant",
			    "http://homeassistant.local:8123", set_up_homeassistant_at);
}
