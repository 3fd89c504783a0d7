/* The kinds of value that several sections share. */
#include <stdlib.h>
#include <string.h>

#include "config/secret.h"
#include "config/section.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

enum { MAX_LIST_ITEMS = 256 };

bool assign_owned_text(const struct assignment *assignment, char *text)
{
	*(char **)assignment->field = config_own(assignment->config, text);
	return text;
}

bool assign_text(const struct assignment *assignment)
{
	return assign_owned_text(assignment, xstrdup(assignment->value));
}

bool assign_shown_text(const struct assignment *assignment)
{
	return assign_owned_text(assignment, limited_text(assignment->value, assignment->error));
}

/* The board compiles its own copy; this one only proves that it can. */
bool assign_template(const struct assignment *assignment, enum user_text_kind kind, bool has_value)
{
	char *text = (kind == USER_TEXT_PAGE ? limited_page : limited_text)(assignment->value,
									    assignment->error);
	struct scope scope = assignment->config->board.scope;

	if (!assign_owned_text(assignment, text))
		return false;
	scope.has_value = has_value;

	struct template *template =
		(kind == USER_TEXT_CONDITION ? template_parse_condition
					     : template_parse)(text, &scope, assignment->error);
	bool compiles = template;

	template_free(template);
	return compiles;
}

bool assign_page(const struct assignment *assignment)
{
	return assign_template(assignment, USER_TEXT_PAGE, false);
}

bool assign_row(const struct assignment *assignment)
{
	return assign_template(assignment, USER_TEXT_TEMPLATE, false);
}

bool assign_condition(const struct assignment *assignment)
{
	return assign_template(assignment, USER_TEXT_CONDITION, false);
}

/* All headers are read before any key, so the name may be declared further down. */
static bool check_declared(const struct board_settings *board, const struct command *command,
			   struct error *error)
{
	bool is_menu = command->verb == VERB_MENU;
	const char *kind = is_menu ? "menu" : "action";
	struct suggestion suggestion = { .typed = command->name };

	for (size_t i = 0; i < (is_menu ? board->menu_count : board->action_count); i++) {
		const char *known = is_menu ? board->menus[i].name : board->actions[i].name;

		if (strcmp(known, command->name) == 0)
			return true;
		suggestion_offer(&suggestion, known);
	}
	if (suggestion.best)
		return refuse(error, "no %s \"%s\"; did you mean \"%s\"?", kind, command->name,
			      suggestion.best);
	return refuse(error, "no %s \"%s\"; add [%s %s]", kind, command->name, kind, command->name);
}

bool check_command_line(const struct config *config, const char *text, enum verb *verb,
			struct error *error)
{
	AUTO_FREE char *line = xstrdup(text);
	struct command command;
	bool is_parsed = command_parse(line, &command, error);

	*verb = command.verb;
	if (!is_parsed)
		return false;
	if (command_specs[*verb].needs_connection)
		return refuse(error, "\"%s\" needs a connection; try next or dismiss",
			      command_specs[*verb].name);
	if (command.name && (*verb == VERB_DO || *verb == VERB_MENU))
		return check_declared(&config->board, &command, error);
	return true;
}

bool assign_command(const struct assignment *assignment)
{
	enum verb verb;

	return check_command_line(assignment->config, assignment->value, &verb,
				  assignment->error) &&
	       assign_text(assignment);
}

bool assign_path(const struct assignment *assignment)
{
	return assign_owned_text(assignment, path_beside(assignment->file, assignment->value));
}

bool assign_readable_path(const struct assignment *assignment)
{
	return assign_owned_text(
		assignment, secret_locate(assignment->value, assignment->file, assignment->error));
}

bool assign_secret_file(const struct assignment *assignment)
{
	return assign_owned_text(
		assignment, secret_read(assignment->value, assignment->file, assignment->error));
}

/* Spaces around it, as `echo` leaves them on Windows, would not survive in an HTTP header. */
bool assign_bearer_file(const struct assignment *assignment)
{
	char **token = assignment->field;

	if (!assign_secret_file(assignment))
		return false;
	*token = trim(*token);
	return **token || refuse(assignment->error, "the file is blank; put the token in it");
}

bool assign_switch(const struct assignment *assignment)
{
	return parse_switch(assignment->value, assignment->field, assignment->error);
}

bool assign_duration(const struct assignment *assignment)
{
	return parse_duration(assignment->value, assignment->field, assignment->error);
}

bool assign_period(const struct assignment *assignment)
{
	return parse_duration_or_never(assignment->value, assignment->field, assignment->error);
}

bool assign_color(const struct assignment *assignment)
{
	return parse_color(assignment->value, assignment->field, assignment->error);
}

bool split_list(const struct assignment *assignment, struct strings *out)
{
	char *rest = config_own(assignment->config, xstrdup(assignment->value));

	*out = (struct strings){ 0 };
	while (rest && out->count <= MAX_LIST_ITEMS) {
		char *item = trim(strsep(&rest, ","));

		if (*item)
			strings_add(out, item);
	}
	config_own(assignment->config, out->items);
	return out->count <= MAX_LIST_ITEMS ||
	       refuse(assignment->error, "the list is past the limit of %d items; shorten it",
		      MAX_LIST_ITEMS);
}

bool assign_addresses(const struct assignment *assignment, int default_port)
{
	struct listen_settings *listen = assignment->field;
	struct strings items;
	bool on;

	listen->count = 0;
	if (parse_switch(assignment->value, &on, assignment->error) && !on)
		return true;
	if (!split_list(assignment, &items))
		return false;
	listen->addresses =
		config_own(assignment->config, xcalloc(items.count, sizeof(union address)));
	for (; listen->count < items.count; listen->count++)
		if (!address_parse(items.items[listen->count], default_port,
				   &listen->addresses[listen->count], assignment->error))
			return false;
	return true;
}

void strings_add(struct strings *strings, char *text)
{
	ARRAY_APPEND(strings->items, strings->count, text);
}

void strings_free(struct strings *strings)
{
	for (size_t i = 0; i < strings->count; i++)
		free(strings->items[i]);
	free(strings->items);
}
