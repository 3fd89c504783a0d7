#include "services/lcdproc/settings.h"

#include <stdlib.h>

#include "proto/base/words.h"

enum { DEFAULT_LCDPROC_PORT = 13666 };

static bool assign_listen(const struct assignment *assignment)
{
	return assign_addresses(assignment, DEFAULT_LCDPROC_PORT);
}

static bool assign_foreground(const struct assignment *assignment)
{
	const char *const names[] = { priority_names[PRIORITY_NORMAL],
				      priority_names[PRIORITY_HIGH], NULL };
	int is_high;

	if (!parse_choice(assignment->value, names, &is_high, assignment->error))
		return false;
	*(enum priority *)assignment->field = is_high ? PRIORITY_HIGH : PRIORITY_NORMAL;
	return true;
}

#define LCDPROC(member) offsetof(struct lcdproc_settings, member)

/* clang-format off */
static const struct key keys[] = {
	{ "listen", assign_listen, LCDPROC(listen), 0,
	  "127.0.0.1:13666", "addresses for LCDproc clients; without any, it is off" },
	{ "foreground", assign_foreground, LCDPROC(foreground), KEY_DEFAULT,
	  "high", "the priority of their foreground screens; normal takes turns with yours" },
	{ 0 },
};
/* clang-format on */

static void complete(const struct loader *loader)
{
	if (loader_admits_anyone(loader, &lcdproc_settings(loader->config)->listen))
		loader_blame(
			loader, "lcdproc", "listen",
			"LCDproc's protocol has no token, so beyond loopback it needs allow; under "
			"[server], add allow = 192.168.1.0/24 with your own network");
}

static void release(void *settings)
{
	struct lcdproc_settings *lcdproc = settings;

	free(lcdproc->listen.addresses);
}

static bool is_off(const struct config *config, const void *settings)
{
	const struct lcdproc_settings *lcdproc = settings;

	(void)config;
	return !lcdproc->listen.count;
}

static const struct no_effect_rule no_effect[] = {
	{ is_off, NULL, "no LCDproc client can connect; set e.g. listen = 127.0.0.1:13666" },
	{ 0 },
};

const struct section lcdproc_section = {
	.name = "lcdproc",
	.keys = keys,
	.size = sizeof(struct lcdproc_settings),
	.complete = complete,
	.no_effect = no_effect,
	.release = release,
};
