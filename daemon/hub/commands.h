/* The one path that commands take, whichever input they came from. */
#ifndef LCDMUX_HUB_COMMANDS_H
#define LCDMUX_HUB_COMMANDS_H

#include "hub/hub.h"

/* Appends any data lines to reply, which may be NULL for a command that has none. */
bool hub_run(struct hub *hub, const struct command *command, struct strbuf *reply,
	     struct error *error);

/* Appends the closing line of a reply: "ok" if error is NULL. */
void hub_close_reply(struct hub *hub, const struct error *error, struct strbuf *reply);

/* Parses a line in place, runs it, and appends its whole reply. Returns whether that is "ok".
 * NULL stands for a line that was too long. */
bool hub_run_line(struct hub *hub, char *line, struct strbuf *reply);

/* Always false. */
bool refuse_long_line(struct error *error);

#endif
