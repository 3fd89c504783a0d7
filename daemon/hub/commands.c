#include "hub/commands.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/acting.h"
#include "hub/picture.h"
#include "hub/report.h"
#include "hub/why.h"
#include "proto/base/alloc.h"

/* A new reference to an array of the text's lines. Frees the text. */
static json_t *take_lines(struct strbuf *text)
{
	json_t *lines = json_array();

	for (const char *line = strbuf_text(text), *end; (end = strchr(line, '\n')); line = end + 1)
		json_array_append_new(lines, json_stringn(line, (size_t)(end - line)));
	strbuf_free(text);
	return lines;
}

static void print_lines(json_t *lines, struct strbuf *reply)
{
	json_t *line;
	size_t i;

	json_array_foreach(lines, i, line)
		strbuf_printf(reply, REPLY_DATA "%s\n", json_string_value(line));
}

static json_t *ask_help(const struct hub *hub, const struct command *command, struct error *error)
{
	struct strbuf text = { 0 };

	(void)hub;
	return command_help(command->name, "", &text, error) ? take_lines(&text) : NULL;
}

static json_t *ask_frame(const struct hub *hub, const struct command *command, struct error *error)
{
	struct strbuf text = { 0 };
	struct frame frame;

	(void)error;
	board_free_forecast(board_forecast(hub->board, clock_now(), &frame));
	report_rows(&frame, "", command->flag, &text);
	return take_lines(&text);
}

static json_t *ask_screens(const struct hub *hub, const struct command *command,
			   struct error *error)
{
	(void)command, (void)error;
	return report_screens_json(hub);
}

static json_t *ask_status(const struct hub *hub, const struct command *command, struct error *error)
{
	(void)command, (void)error;
	return report_status_json(hub);
}

static json_t *ask_why(const struct hub *hub, const struct command *command, struct error *error)
{
	struct strbuf text = { 0 };

	return why_explain(hub, command->name, &text, error) ? take_lines(&text) : NULL;
}

/* The commands that change nothing. */
static const struct question {
	json_t *(*ask)(const struct hub *hub, const struct command *command, struct error *error);
	void (*print)(json_t *answer, struct strbuf *reply);
	bool flag_means_json;
} questions[VERB_COUNT] = {
	[VERB_HELP] = { ask_help, print_lines, false },
	[VERB_GET] = { ask_frame, print_lines, false },
	[VERB_LIST] = { ask_screens, report_print_screens, true },
	[VERB_WHY] = { ask_why, print_lines, false },
	[VERB_STATUS] = { ask_status, report_print_status, true },
};

static bool change(struct hub *hub, enum sender sender, const struct command *command,
		   struct error *error)
{
	if (command_specs[command->verb].can_act)
		return hub_act(hub, sender, command, error);

	bool ok = board_apply(hub->board, command, clock_now(), error);

	hub_touch(hub);
	return ok;
}

bool hub_run(struct hub *hub, enum sender sender, const struct command *command, json_t **answer,
	     struct error *error)
{
	const struct question *question = &questions[command->verb];
	json_t *found = question->ask ? question->ask(hub, command, error) : NULL;
	bool ok = question->ask ? found != NULL
				: command->verb == VERB_PING || change(hub, sender, command, error);

	if (answer)
		*answer = found;
	else
		json_decref(found);
	return ok;
}

bool hub_run_to_lines(struct hub *hub, enum sender sender, const struct command *command,
		      struct strbuf *reply, struct error *error)
{
	const struct question *question = &questions[command->verb];
	json_t *answer;
	bool ok = hub_run(hub, sender, command, &answer, error);

	if (answer && question->flag_means_json && command->flag) {
		strbuf_puts(reply, REPLY_DATA);
		report_json(json_incref(answer), reply);
		strbuf_putc(reply, '\n');
	} else if (answer) {
		question->print(answer, reply);
	}
	json_decref(answer);
	return ok;
}

void hub_close_reply(struct hub *hub, const struct error *error, struct strbuf *reply)
{
	hub_count_command(hub);
	if (!error) {
		strbuf_puts(reply, REPLY_OK "\n");
		return;
	}
	hub_count_refusal(hub);
	strbuf_printf(reply, REPLY_ERROR "%s: %s\n", error_code_name(error->code), error->text);
}

bool refuse_long_line(struct error *error)
{
	return refuse_as(error, ERROR_TOO_LONG,
			 "the line is past the limit of %d bytes (8 KiB); send less at a time",
			 MAX_LINE_BYTES);
}

bool hub_run_line(struct hub *hub, enum sender sender, char *line, struct strbuf *reply,
		  struct error *error)
{
	struct command command;

	if (line && command_is_blank(line))
		return true;

	bool ok = ((line && strlen(line) <= MAX_LINE_BYTES) || refuse_long_line(error)) &&
		  command_parse(line, &command, error) &&
		  hub_run_to_lines(hub, sender, &command, reply, error);

	hub_close_reply(hub, ok ? NULL : error, reply);
	return ok;
}
