#include "hub/commands.h"

#include <string.h>

#include "board/menu/menu.h"
#include "host/clock.h"
#include "host/log.h"
#include "hub/report.h"
#include "proto/base/alloc.h"

/* A new reference to an array of the text's lines. */
static json_t *split_lines(const struct strbuf *text)
{
	json_t *lines = json_array();

	for (const char *line = strbuf_text(text), *end; (end = strchr(line, '\n')); line = end + 1)
		json_array_append_new(lines, json_stringn(line, (size_t)(end - line)));
	return lines;
}

static void print_lines(json_t *lines, struct strbuf *reply)
{
	json_t *line;
	size_t i;

	json_array_foreach(lines, i, line)
		strbuf_printf(reply, REPLY_DATA "%s\n", json_string_value(line));
}

/* Whether the command only asks for something, and so changes nothing. */
static bool is_question(enum verb verb)
{
	return verb == VERB_HELP || verb == VERB_GET || verb == VERB_LIST || verb == VERB_WHY ||
	       verb == VERB_STATUS;
}

/* Returns a new reference, or NULL if the question is refused. */
static json_t *ask(const struct hub *hub, const struct command *command, struct error *error)
{
	AUTO(strbuf) text = { 0 };
	struct frame frame;

	switch (command->verb) {
	case VERB_LIST:
		return report_screens_json(hub);
	case VERB_STATUS:
		return report_status_json(hub);
	case VERB_WHY:
		return why_explain(hub, command->name, &text, error) ? split_lines(&text) : NULL;
	case VERB_GET:
		board_free_dry_run(board_dry_run(hub->board, clock_now(), &frame));
		report_rows(&frame, "", command->flag, &text);
		return split_lines(&text);
	default:
		return command_help(command->name, "", &text, error) ? split_lines(&text) : NULL;
	}
}

/* The flag of `list` and `status` asks for JSON. */
static void print_answer(const struct command *command, json_t *answer, struct strbuf *reply)
{
	if (command->verb != VERB_LIST && command->verb != VERB_STATUS) {
		print_lines(answer, reply);
	} else if (command->flag) {
		strbuf_puts(reply, REPLY_DATA);
		report_json(json_incref(answer), reply);
		strbuf_putc(reply, '\n');
	} else if (command->verb == VERB_LIST) {
		report_print_screens(answer, reply);
	} else {
		report_print_status(answer, reply);
	}
}

static bool check_sender(const struct hub *hub, enum sender sender, const char *verb,
			 struct error *error)
{
	if (sender == SENDER_BROKER)
		return refuse_as(error, ERROR_DENIED,
				 "\"%s\" never works over MQTT, since a broker can deliver late; "
				 "use TCP or HTTP",
				 verb);
	return sender != SENDER_NETWORK || hub->config->server.remote_actions ||
	       refuse_as(error, ERROR_DENIED,
			 "\"%s\" is for buttons; to allow it here, add remote_actions = yes under "
			 "[server]",
			 verb);
}

/* The panel is narrow, so it gets only the reason. */
static void show_failure(struct hub *hub, const struct error *error)
{
	board_show_failure(hub->board, error->text + error->offset, clock_now());
	hub_hurry(hub);
}

void hub_report_failure(struct hub *hub, const struct error *error)
{
	if (throttle_allows(&hub->failures, clock_mono()))
		log_warning("%s", error->text);
	show_failure(hub, error);
}

/* The completion of an action whose command has already had its reply. */
static void report_outcome(void *hub, const struct error *error)
{
	if (error)
		hub_report_failure(hub, error);
}

bool hub_run_choice(struct hub *hub, const struct menu_choice *choice, bool by_person,
		    struct completion completion, struct error *error)
{
	struct call_request call = { choice->service, choice->data };
	struct action_request request = { choice->name, choice->value, by_person,
					  choice->service ? &call : NULL, choice->refusal };

	return hub_run_action(hub, &request, completion, error);
}

/* The key has worked even if the action that it chose has not. */
static void press(struct hub *hub, enum navigation_key key, bool by_person)
{
	struct instant now = clock_now();

	if (by_person && key == NAVIGATE_ENTER &&
	    menus_question_is_new(board_status(hub->board).menus, now.mono))
		return;

	AUTO(menu_choice) choice = board_key(hub->board, key, now);
	struct completion completion = { report_outcome, hub };
	struct error error;

	if (choice.name && !hub_run_choice(hub, &choice, by_person, completion, &error))
		hub_report_failure(hub, &error);
}

/* Runs one of the commands that can reach beyond the display: do, menu and key. */
static bool act(struct hub *hub, enum sender sender, const struct command *command,
		struct error *error)
{
	bool ok = true, by_person = sender == SENDER_BUTTON || command->flag;
	struct action_request request = { command->name, command->text, .by_person = by_person };

	if (!check_sender(hub, sender, command_specs[command->verb].name, error))
		return false;
	if (command->verb == VERB_KEY)
		press(hub, command->key, by_person);
	else if (command->verb == VERB_MENU)
		ok = board_open_menu(hub->board, command->name, clock_now(), error);
	else
		ok = hub_run_action(hub, &request, (struct completion){ report_outcome, hub },
				    error);
	if (!ok && sender == SENDER_BUTTON && command->verb == VERB_DO)
		show_failure(hub, error); /* nobody reads a reply */
	hub_hurry(hub);
	return ok;
}

static bool change(struct hub *hub, enum sender sender, const struct command *command,
		   struct error *error)
{
	if (command_specs[command->verb].can_act)
		return act(hub, sender, command, error);

	bool ok = board_apply(hub->board, command, clock_now(), error);

	hub_touch(hub);
	return ok;
}

bool hub_run(struct hub *hub, enum sender sender, const struct command *command, json_t **answer,
	     struct error *error)
{
	if (answer)
		*answer = NULL;
	if (!is_question(command->verb))
		return command->verb == VERB_PING || change(hub, sender, command, error);

	json_auto_t *found = ask(hub, command, error);

	if (answer)
		*answer = json_incref(found);
	return found != NULL;
}

bool hub_run_to_lines(struct hub *hub, enum sender sender, const struct command *command,
		      struct strbuf *reply, struct error *error)
{
	json_auto_t *answer = NULL;

	if (!hub_run(hub, sender, command, &answer, error))
		return false;
	if (answer)
		print_answer(command, answer, reply);
	return true;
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
