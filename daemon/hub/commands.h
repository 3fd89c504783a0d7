/* The one path that commands take, whichever input they came from. */
#pragma once

#include "hub/request.h"

/* Decides whether a command may act on the world beyond the display.
 *
 * A key that a person has pressed cannot confirm a question in its first half second, so that a
 * double press runs nothing. Every key of SENDER_BUTTON is such a key. Any other sender marks one
 * with the command's flag, as in the line "key enter pressed". */
enum sender {
	SENDER_BUTTON,	/* a person at a button or a knob */
	SENDER_LOCAL,	/* the `command` of an action that no button has started */
	SENDER_NETWORK, /* the line protocol, HTTP */
	SENDER_BROKER,	/* MQTT, which can deliver late */
};

/* Sets *answer to a new reference for a question, and else to NULL. answer itself may be NULL. */
bool hub_run(struct hub *hub, enum sender sender, const struct command *command, json_t **answer,
	     struct error *error);

/* The same, and appends the answer as the data lines of the line protocol. */
bool hub_run_to_lines(struct hub *hub, enum sender sender, const struct command *command,
		      struct strbuf *reply, struct error *error);

/* As hub_run_action(), for what a menu or a knob has chosen. */
bool hub_run_choice(struct hub *hub, const struct menu_choice *choice, bool by_person,
		    struct completion completion, struct error *error);

/* Logs an action's failure, and shows its reason on the panel. */
void hub_report_failure(struct hub *hub, const struct error *error);

/* Counts the command, and appends the closing line of its reply: "ok" if error is NULL. */
void hub_close_reply(struct hub *hub, const struct error *error, struct strbuf *reply);

/* Parses a line in place, runs it, and appends its whole reply. NULL stands for a line that was
 * too long. */
bool hub_run_line(struct hub *hub, enum sender sender, char *line, struct strbuf *reply,
		  struct error *error);

/* Sets the error for a line that is past the limit, and returns false. */
bool refuse_long_line(struct error *error);
