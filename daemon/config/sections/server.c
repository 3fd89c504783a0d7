/* The keys of [server]. */
#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/command.h"

static bool assign_listen(const struct assignment *assignment)
{
	return assign_addresses(assignment, DEFAULT_PORT);
}

static bool assign_networks(const struct assignment *assignment)
{
	struct networks *networks = assignment->field;
	struct strings items = { 0 };
	bool ok = split_list(assignment, &items);

	*networks = (struct networks){ xcalloc(items.count, sizeof *networks->items), items.count };
	for (size_t i = 0; ok && i < items.count; i++)
		ok = network_parse(items.items[i], &networks->items[i], assignment->error);
	strings_free(&items);
	return ok;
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

void loader_check_exposure(const struct loader *loader, const char *section,
			   const struct listen_settings *listen, bool has_token)
{
	if (!has_token && loader_admits_anyone(loader, listen))
		loader_blame(loader, section, "listen",
			     "listening beyond loopback would let anyone in; under [server], add "
			     "allow = 192.168.1.0/24 with your own network, or a token_file");
}

static void complete(const struct loader *loader)
{
	struct server_settings *server = &loader->config->server;
	const char *folders = getenv("STATE_DIRECTORY");

	server->listen.is_default = !loader_given(loader, "server", "listen");
	if (!server->state_file && folders && *folders)
		server->state_file = xasprintf("%.*s/state", (int)strcspn(folders, ":"), folders);
	loader_check_exposure(loader, "server", &server->listen,
			      loader_given(loader, "server", "token_file"));
}

/* The `listen` of any section, or NULL if it has no such key. */
static const struct listen_settings *listen_of(const struct config *config,
					       const struct section *section)
{
	const struct key *key = key_named(section, "listen");

	return key ? (const void *)((const char *)config_settings(config, section) + key->offset)
		   : NULL;
}

static bool listens_only_on_loopback(const struct config *config, const void *settings)
{
	(void)settings;
	for (const struct section *const *each = config_sections(); *each; each++)
		if (listen_of(config, *each) && listen_is_exposed(listen_of(config, *each)))
			return false;
	return true;
}

/* The listeners that take our own commands are those that can have a token. */
static bool takes_no_commands(const struct config *config, const void *settings)
{
	(void)settings;
	for (const struct section *const *each = config_sections(); *each; each++)
		if (key_named(*each, "token_file") && listen_of(config, *each) &&
		    listen_of(config, *each)->count)
			return false;
	return true;
}

/* clang-format off */
static const struct no_effect_rule no_effect[] = {
	{ listens_only_on_loopback, "allow",
	  "nothing listens beyond loopback; to be reached, set e.g. listen = 0.0.0.0:4478" },
	{ takes_no_commands, "token_file remote_actions",
	  "the line protocol and the web view are off; set listen" },
	{ 0 },
};
/* clang-format on */

static void release(void *settings)
{
	struct config *config = settings;

	free(config->server.listen.addresses);
	free(config->server.allow.items);
	free(config->server.token);
	free(config->server.state_file);
}

const struct section server_section = {
	.name = "server",
	.keys = keys,
	.complete = complete,
	.no_effect = no_effect,
	.release = release,
};
