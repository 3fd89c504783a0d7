/* The keys of [server]. */
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "config/sections.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/command.h"

static bool assign_listen(const struct assignment *assignment)
{
	return store_addresses(assignment, DEFAULT_PORT);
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

static void release(struct config *config)
{
	free(config->server.listen.addresses);
	free(config->server.allow.items);
	free(config->server.token);
	free(config->server.state_file);
}

const struct section server_section = {
	.name = "server",
	.keys = keys,
	.complete = complete,
	.release = release,
};
