#include "services/web/settings.h"

#include <string.h>

static bool assign_listen(const struct assignment *assignment)
{
	return assign_addresses(assignment, DEFAULT_WEB_PORT);
}

static bool assign_host_names(const struct assignment *assignment)
{
	struct strings *names = assignment->field;

	if (!split_list(assignment, names))
		return false;
	for (size_t i = 0; i < names->count; i++)
		if (strpbrk(names->items[i], ":/ \t*"))
			return refuse(assignment->error,
				      "\"%.60s\" is not a host name; write it like lcd.home.arpa",
				      names->items[i]);
	return true;
}

static bool assign_supervisor(const struct assignment *assignment)
{
	return (!strchr(assignment->value, '/') &&
		network_parse(assignment->value, assignment->field, assignment->error)) ||
	       refuse(assignment->error, "\"%.60s\" is not one address; write it like 172.30.32.2",
		      assignment->value);
}

#define WEB(member) offsetof(struct web_settings, member)

/* clang-format off */
static const struct key keys[] = {
	{ "listen", assign_listen, WEB(listen), 0,
	  "127.0.0.1:4479", "addresses for the web view; without any, it is off" },
	{ "names", assign_host_names, WEB(names), 0,
	  "lcd.home.arpa", "host names to answer to, beside addresses and this machine's own" },
	{ "token_file", assign_bearer_file, WEB(token), 0,
	  "/etc/lcdmux/web-token", "holds a token for this listener alone" },
	{ "edit", assign_switch, WEB(edit), KEY_DEFAULT,
	  "no", "let the page browse topics and entities, and save pages" },
	{ "supervisor", assign_supervisor, WEB(supervisor), KEY_ALTERNATIVE,
	  "172.30.32.2", "Home Assistant's Supervisor, whose requests need no token" },
	{ 0 },
};
/* clang-format on */

bool web_is_supervisor(const struct config *config, const union address *address)
{
	const struct network *supervisor = &web_settings(config)->supervisor;

	return supervisor->bits && network_contains(supervisor, address);
}

const char *web_token(const struct config *config)
{
	return web_settings(config)->token ? web_settings(config)->token : config->server.token;
}

static void check(const struct loader *loader, void *settings)
{
	const struct web_settings *web = settings;
	bool has_token =
		loader_line(loader, "token_file") || loader_given(loader, "server", "token_file");

	loader_check_exposure(loader, &web->listen, has_token);
	loader->config->pages_are_editable = web->edit;
	if (web->edit && listen_is_exposed(&web->listen) && !has_token)
		loader_blame(loader, "edit",
			     "editing beyond loopback needs a token; under [web], add "
			     "token_file = /etc/lcdmux/web-token");
	if (web->edit && !loader->config->server.state_file)
		loader_blame(loader, "edit",
			     "pages are saved beside the state file; under [server], add "
			     "state_file = /var/lib/lcdmux/state");
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	(void)settings;
	if (!web_settings(config)->listen.count && strcmp(key, "listen") != 0)
		return "the web view is off; set e.g. listen = 127.0.0.1:4479";
	return NULL;
}

const struct section web_section = {
	.name = "web",
	.keys = keys,
	.size = sizeof(struct web_settings),
	.listed_before = "lcdproc",
	.check = check,
	.no_effect = no_effect,
};
