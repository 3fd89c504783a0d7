/* The keys of [server]. */
#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/command.h"

static bool assign_listen(const struct assignment *assignment)
{
	return assign_addresses(assignment, DEFAULT_PORT);
}

static bool assign_networks(const struct assignment *assignment)
{
	struct networks *networks = assignment->field;
	struct strings items;

	if (!split_list(assignment, &items))
		return false;
	networks->items =
		config_own(assignment->config, xcalloc(items.count, sizeof *networks->items));
	networks->count = items.count;
	for (size_t i = 0; i < items.count; i++)
		if (!network_parse(items.items[i], &networks->items[i], assignment->error))
			return false;
	return true;
}

#define CONFIG(member) offsetof(struct config, member)

/* clang-format off */
static const struct key keys[] = {
	{ "listen", assign_listen, CONFIG(server.listen), KEY_DEFAULT,
	  "127.0.0.1:4478, [::1]:4478", "addresses for the line protocol; or off" },
	{ "allow", assign_networks, CONFIG(server.allow), 0,
	  "192.168.1.0/24", "networks admitted besides loopback, on every listener" },
	{ "token_file", assign_secret_file, CONFIG(server.token), 0,
	  "/etc/lcdmux/token", "holds a token that every peer must present" },
	{ "remote_actions", assign_switch, CONFIG(server.remote_actions), KEY_DEFAULT,
	  "no", "whether the line protocol and HTTP may send do, menu and key" },
	{ "state_file", assign_path, CONFIG(server.state_file), 0,
	  "/var/lib/lcdmux/state", "what survives a restart; by default in $STATE_DIRECTORY" },
	{ 0 },
};
/* clang-format on */

bool loader_admits_anyone(const struct loader *loader, const struct listen_settings *listen)
{
	return listen_is_exposed(listen) && !loader->config->server.allow.count &&
	       !loader_has_mistake(loader, loader_given(loader, "server", "allow"));
}

void loader_check_exposure(const struct loader *loader, const struct listen_settings *listen,
			   bool has_token)
{
	if (!has_token && loader_admits_anyone(loader, listen))
		loader_blame(loader, "listen",
			     "listening beyond loopback would let anyone in; under [server], add "
			     "allow = 192.168.1.0/24 with your own network, or a token_file");
}

static void check(const struct loader *loader, void *settings)
{
	struct server_settings *server = &((struct config *)settings)->server;
	const char *folders = getenv("STATE_DIRECTORY");

	server->listen.is_default = !loader_line(loader, "listen");
	if (!server->state_file && folders && *folders)
		server->state_file =
			config_own(loader->config,
				   xasprintf("%.*s/state", (int)strcspn(folders, ":"), folders));
	loader_check_exposure(loader, &server->listen, loader_line(loader, "token_file"));
}

/* The `listen` of any section, or NULL if it has no such key. */
static const struct listen_settings *listen_of(const struct config *config,
					       const struct section *section)
{
	const struct key *key = key_named(section, "listen");

	return key ? (const void *)((const char *)config_settings(config, section) + key->offset)
		   : NULL;
}

static bool listens_only_on_loopback(const struct config *config)
{
	for (const struct section *const *each = config_sections(); *each; each++)
		if (listen_of(config, *each) && listen_is_exposed(listen_of(config, *each)))
			return false;
	return true;
}

/* The listeners that take our own commands are those that can have a token. */
static bool takes_no_commands(const struct config *config)
{
	for (const struct section *const *each = config_sections(); *each; each++)
		if (key_named(*each, "token_file") && listen_of(config, *each) &&
		    listen_of(config, *each)->count)
			return false;
	return true;
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	(void)settings;
	if (same_text(key, "allow") && listens_only_on_loopback(config))
		return "nothing listens beyond loopback; to be reached, set e.g. listen = "
		       "0.0.0.0:4478";
	if (name_is_among(key, "token_file remote_actions") && takes_no_commands(config))
		return "the line protocol and the web view are off; set listen";
	return NULL;
}

const struct section server_section = {
	.name = "server",
	.keys = keys,
	.check = check,
	.no_effect = no_effect,
};
