/* The commands that can reach beyond the display: do, menu and key. */
#ifndef LCDMUX_HUB_ACTING_H
#define LCDMUX_HUB_ACTING_H

#include "hub/commands.h"

/* For hub_run(). Refuses a sender that the configuration does not trust with them. */
bool hub_act(struct hub *hub, enum sender sender, const struct command *command,
	     struct error *error);

/* Logs why an action has failed, and shows it on the panel. */
void hub_show_failure(struct hub *hub, const struct error *why);

#endif
