#include "hub/commands.h"

#include <string.h>

#include "host/clock.h"
#include "hub/report.h"

bool hub_run(struct hub *hub, const struct command *command, struct strbuf *reply,
	     struct error *error)
{
	bool ok;

	switch (command->verb) {
	case VERB_PING:
		return true;
	case VERB_HELP:
		return command_help(command->name, REPLY_DATA, reply, error);
	case VERB_GET:
		report_frame(hub, command->flag, reply);
		return true;
	case VERB_LIST:
		report_screens(hub, command->flag, reply);
		return true;
	case VERB_STATUS:
		report_status(hub, command->flag, reply);
		return true;
	default:
		ok = board_apply(hub->board, command, clock_now(), error);
		hub_touch(hub);
		return ok;
	}
}

void hub_close_reply(struct hub *hub, const struct error *error, struct strbuf *reply)
{
	hub->counters.commands++;
	hub->counters.refused += error != NULL;
	if (error)
		strbuf_printf(reply, REPLY_ERROR "%s: %s\n", error_code_name(error->code),
			      error->text);
	else
		strbuf_puts(reply, REPLY_OK "\n");
}

bool refuse_long_line(struct error *error)
{
	return refuse_as(error, ERROR_TOO_LONG,
			 "the line is past the limit of %d bytes (8 KiB); send less at a time",
			 MAX_LINE_BYTES);
}

bool hub_run_line(struct hub *hub, char *line, struct strbuf *reply)
{
	struct command command;
	struct error error;

	if (line && command_is_blank(line))
		return true;

	bool ok = ((line && strlen(line) <= MAX_LINE_BYTES) || refuse_long_line(&error)) &&
		  command_parse(line, &command, &error) && hub_run(hub, &command, reply, &error);

	hub_close_reply(hub, ok ? NULL : &error, reply);
	return ok;
}
