#include "services/lcdproc/settings.h"

#include <string.h>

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

static void check(const struct loader *loader, void *settings)
{
	const struct lcdproc_settings *lcdproc = settings;

	if (loader_admits_anyone(loader, &lcdproc->listen))
		loader_blame(
			loader, "listen",
			"LCDproc's protocol has no token, so beyond loopback it needs allow; under "
			"[server], add allow = 192.168.1.0/24 with your own network");
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	(void)settings;
	if (!lcdproc_settings(config)->listen.count && strcmp(key, "listen") != 0)
		return "no LCDproc client can connect; set e.g. listen = 127.0.0.1:13666";
	return NULL;
}

const struct section lcdproc_section = {
	.name = "lcdproc",
	.keys = keys,
	.size = sizeof(struct lcdproc_settings),
	.check = check,
	.no_effect = no_effect,
};
