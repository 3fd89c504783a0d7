/* Defaults and mistakes that involve more than one key. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "board/screen.h"
#include "config/loader.h"
#include "host/facts.h"
#include "proto/base/alloc.h"

enum { MQTT_PORT = 1883, MQTT_TLS_PORT = 8883 };

static const struct ini_line *given(const struct loader *loader, const char *section,
				    const char *key)
{
	return loader_line_of(loader, section, "", key);
}

/* Reports a mistake at a key's line, if the key is there. */
static void blame(const struct loader *loader, const char *section, const char *key,
		  const char *text)
{
	const struct ini_line *line = given(loader, section, key);

	if (line)
		mistakes_add(loader->mistakes, line->at, "%s", text);
}

static bool has_mistake(const struct loader *loader, const struct ini_line *line)
{
	for (size_t i = 0; line && i < loader->mistakes->count; i++)
		if (loader->mistakes->items[i].file_number == line->at.file_number &&
		    loader->mistakes->items[i].line == line->at.line)
			return true;
	return false;
}

/* A key that was refused looks absent; a second mistake about that would only mislead. */
static void blame_panel(const struct loader *loader, const char *key, const char *text)
{
	const char *const suspects[] = { key, "model", "device", "interface", "size", "pins" };
	const struct ini_line *culprit = NULL;

	for (size_t i = 0; i < ARRAY_LEN(suspects); i++) {
		const struct ini_line *line = given(loader, "display", suspects[i]);

		if (has_mistake(loader, line))
			return;
		culprit = culprit ? culprit : line;
	}
	mistakes_add(loader->mistakes, (culprit ? culprit : loader->lines.items)->at, "%s", text);
}

static void complete_display(const struct loader *loader)
{
	struct panel_settings *panel = &loader->config->panel;
	struct board_settings *board = &loader->config->board;
	struct error error;
	const char *key;

	if (panel_settings_complete(panel, &key, &error))
		board->can_switch_light = panel_can_switch_light(panel);
	else
		blame_panel(loader, key, error.text);
	board->cols = panel->cols;
	board->rows = panel->rows;
	if (!given(loader, "display", "saver"))
		board->saver = panel->module && panel->module->saver ? panel->module->saver : NEVER;
}

static bool is_exposed(const struct listen_settings *listen)
{
	for (size_t i = 0; i < listen->count; i++)
		if (!address_is_loopback(&listen->addresses[i]))
			return true;
	return false;
}

static void check_access(const struct loader *loader)
{
	static const char unguarded[] =
		"listening beyond loopback would let anyone in; under [server], add "
		"allow = 192.168.1.0/24 with your own network, or a token_file";
	const struct config *config = loader->config;
	bool has_token = given(loader, "server", "token_file");

	if (config->server.allow.count || has_mistake(loader, given(loader, "server", "allow")))
		return;
	if (is_exposed(&config->server.listen) && !has_token)
		blame(loader, "server", "listen", unguarded);
	if (is_exposed(&config->web.listen) && !has_token)
		blame(loader, "web", "listen", unguarded);
	if (is_exposed(&config->lcdproc.listen))
		blame(loader, "lcdproc", "listen",
		      "LCDproc's protocol has no token, so beyond loopback it needs allow; under "
		      "[server], add allow = 192.168.1.0/24 with your own network");
}

static void complete_server(const struct loader *loader)
{
	struct server_settings *server = &loader->config->server;
	const char *folders = getenv("STATE_DIRECTORY");

	server->listen.is_default = !given(loader, "server", "listen");
	if (!server->state_file && folders && *folders)
		server->state_file = xasprintf("%.*s/state", (int)strcspn(folders, ":"), folders);
}

static void check_mqtt(const struct loader *loader)
{
	static const char *const tls_keys[] = { "ca_file", "cert_file", "key_file" };
	bool has_cert = given(loader, "mqtt", "cert_file");
	bool has_key = given(loader, "mqtt", "key_file");
	bool has_password_file = given(loader, "mqtt", "password_file");

	if (has_password_file)
		blame(loader, "mqtt", "password",
		      "password and password_file are both given; keep one of the two");
	if (!given(loader, "mqtt", "username"))
		blame(loader, "mqtt", has_password_file ? "password_file" : "password",
		      "a password needs a username; add username = NAME");
	for (size_t i = 0; i < ARRAY_LEN(tls_keys) && !loader->config->mqtt.tls; i++)
		blame(loader, "mqtt", tls_keys[i],
		      "this file is for TLS, which is off; add tls = yes");
	if (has_cert != has_key)
		blame(loader, "mqtt", has_cert ? "cert_file" : "key_file",
		      "a client certificate needs both cert_file and key_file; add the other");
}

static void complete_mqtt(const struct loader *loader)
{
	struct mqtt_settings *mqtt = &loader->config->mqtt;
	const char *instance = loader->instance;
	char host[HOST_NAME_MAX + 1];

	host_name(host, sizeof host);
	if (!mqtt->port)
		mqtt->port = mqtt->tls ? MQTT_TLS_PORT : MQTT_PORT;
	if (!mqtt->base)
		mqtt->base = xasprintf("lcdmux/%s%s%s", host, instance ? "-" : "",
				       instance ? instance : "");
	if (!mqtt->name) {
		const char *slash = strrchr(mqtt->base, '/');

		mqtt->name = xasprintf("LCD %s", slash ? slash + 1 : mqtt->base);
	}
}

/* Sparklines share their histories, so only a store can tell whether there are too many. */
static void check_histories(const struct loader *loader)
{
	const struct board_settings *board = &loader->config->board;
	struct facts facts = { 0 };
	struct compiler compiler = { .scope = &board->scope };
	struct screen **trials = xcalloc(board->screen_count, sizeof(struct screen *));
	struct error error;

	compiler.store = store_new(facts_machine(&facts), compiler.now);
	store_configure(compiler.store, board->sources, board->source_count, &board->charset,
			compiler.now);
	for (size_t i = 0; i < board->screen_count; i++) {
		const char *name = board->screens[i].name;

		trials[i] = screen_new(name, ORIGIN_CONFIGURATION);
		if (!screen_follow_plan(trials[i], &board->screens[i], &compiler, &error))
			mistakes_add(loader->mistakes,
				     loader_line_of(loader, "screen", name, "")->at, "%s",
				     error.text);
	}
	for (size_t i = 0; i < board->screen_count; i++)
		screen_free(trials[i], compiler.store);
	free(trials);
	store_free(compiler.store);
}

void loader_complete(struct loader *loader)
{
	complete_display(loader);
	complete_server(loader);
	complete_mqtt(loader);
	check_access(loader);
	check_mqtt(loader);
	if (loader->mistakes->count == 0)
		check_histories(loader);
}
