#include "proto/command.h"

#include <ctype.h>
#include <strings.h>

#include "proto/base/suggest.h"

#define OPTIONAL true

const char *const setting_names[] = { "off", "on", "auto", NULL };
const char *const navigation_key_names[] = { "up", "down", "cw", "ccw", "enter", "back", NULL };

/* clang-format off */
const struct command_spec command_specs[VERB_COUNT] = {
	[VERB_SAY] = { .name = "say", .options = SAY_OPTIONS,
		.arguments = { { ARGUMENT_OPTIONS, "KEY=VALUE ...", OPTIONAL },
			       { ARGUMENT_TEXT, "TEXT", false } },
		.summary = "show a message" },
	[VERB_DISMISS] = { .name = "dismiss",
		.arguments = { { ARGUMENT_NAME, "ID|all", OPTIONAL } },
		.summary = "end the showing message, that one, or all" },
	[VERB_SET] = { .name = "set",
		.arguments = { { ARGUMENT_NAME, "NAME", false }, { ARGUMENT_ROW, "ROW", false },
			       { ARGUMENT_TEXT, "TEXT", OPTIONAL } },
		.summary = "set a row of a screen; ROW all sets every row" },
	[VERB_LAYOUT] = { .name = "layout",
		.arguments = { { ARGUMENT_NAME, "NAME", false }, { ARGUMENT_ROW, "ROW", false },
			       { ARGUMENT_TEXT, "TEMPLATE", false } },
		.summary = "as set, with {{ expressions }}" },
	[VERB_SCREEN] = { .name = "screen", .options = SCREEN_OPTIONS,
		.arguments = { { ARGUMENT_NAME, "NAME", false },
			       { ARGUMENT_OPTIONS, "KEY=VALUE ...", OPTIONAL } },
		.summary = "set the options of a screen" },
	[VERB_WHEN] = { .name = "when",
		.arguments = { { ARGUMENT_NAME, "NAME", false },
			       { ARGUMENT_TEXT, "EXPRESSION", OPTIONAL } },
		.summary = "show a screen only while this holds" },
	[VERB_DEL] = { .name = "del",
		.arguments = { { ARGUMENT_NAME, "NAME", false } },
		.summary = "delete a screen" },
	[VERB_VAR] = { .name = "var",
		.arguments = { { ARGUMENT_IDENTIFIER, "NAME", false },
			       { ARGUMENT_TEXT, "TEXT", OPTIONAL } },
		.summary = "set var.NAME for templates, or unset it" },
	[VERB_SHOW] = { .name = "show",
		.arguments = { { ARGUMENT_NAME, "NAME", false } },
		.summary = "go to a screen for one turn" },
	[VERB_NEXT] = { .name = "next", .summary = "go to the next screen" },
	[VERB_PREV] = { .name = "prev", .summary = "go to the previous screen" },
	[VERB_HOLD] = { .name = "hold",
		.arguments = { { ARGUMENT_NAME, "NAME", OPTIONAL } },
		.summary = "stop the rotation, here or on that screen" },
	[VERB_RESUME] = { .name = "resume", .summary = "restart the rotation" },
	[VERB_BACKLIGHT] = { .name = "backlight",
		.arguments = { { ARGUMENT_SETTING, "on|off|auto", false } },
		.summary = "switch the light" },
	[VERB_POWER] = { .name = "power",
		.arguments = { { ARGUMENT_SETTING, "on|off", false } },
		.summary = "blank the panel, keeping its content" },
	[VERB_BRIGHTNESS] = { .name = "brightness",
		.arguments = { { ARGUMENT_PERCENT, "N|auto", false } },
		.summary = "dim the light, from 0 to 100" },
	[VERB_COLOR] = { .name = "color",
		.arguments = { { ARGUMENT_COLOR, "COLOR|auto", false } },
		.summary = "colour the light: a name or #rrggbb" },
	[VERB_DO] = { .name = "do", .can_act = true,
		.arguments = { { ARGUMENT_NAME, "ACTION", false },
			       { ARGUMENT_TEXT, "VALUE", OPTIONAL } },
		.summary = "run an action; +=N or -=N steps from its present value" },
	[VERB_MENU] = { .name = "menu", .can_act = true,
		.arguments = { { ARGUMENT_NAME, "MENU", OPTIONAL } },
		.summary = "open the first menu, or that one" },
	[VERB_KEY] = { .name = "key", .can_act = true,
		.arguments = { { ARGUMENT_KEY, "up|down|cw|ccw|enter|back", false },
			       { ARGUMENT_FLAG, "pressed", OPTIONAL } },
		.summary = "press a key; \"pressed\" says that a person did" },
	[VERB_GET] = { .name = "get",
		.arguments = { { ARGUMENT_FLAG, "pixels", OPTIONAL } },
		.summary = "print what the panel shows" },
	[VERB_LIST] = { .name = "list",
		.arguments = { { ARGUMENT_FLAG, "json", OPTIONAL } },
		.summary = "print the screens" },
	[VERB_STATUS] = { .name = "status",
		.arguments = { { ARGUMENT_FLAG, "json", OPTIONAL } },
		.summary = "print the health of panel, connections and sources" },
	[VERB_WHY] = { .name = "why",
		.arguments = { { ARGUMENT_NAME, "NAME", false } },
		.summary = "explain a missing screen or value, or a source" },
	[VERB_WATCH] = { .name = "watch", .needs_connection = true,
		.summary = "follow the panel as it changes" },
	[VERB_AUTH] = { .name = "auth", .needs_connection = true,
		.arguments = { { ARGUMENT_TEXT, "TOKEN", false } },
		.summary = "present the token" },
	[VERB_PING] = { .name = "ping", .summary = "check that the daemon answers" },
	[VERB_HELP] = { .name = "help",
		.arguments = { { ARGUMENT_NAME, "COMMAND", OPTIONAL } },
		.summary = "list the commands, or explain one" },
	[VERB_QUIT] = { .name = "quit", .needs_connection = true,
		.summary = "close the connection" },
};
/* clang-format on */

bool command_find(const char *name, enum verb *out, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	int initial = tolower((unsigned char)*name);

	for (enum verb verb = 0; verb < VERB_COUNT; verb++) {
		const char *known = command_specs[verb].name;

		if (*known == initial && strcasecmp(name, known) == 0) {
			*out = verb;
			return true;
		}
	}
	for (enum verb verb = 0; verb < VERB_COUNT; verb++)
		suggestion_offer(&suggestion, command_specs[verb].name);
	if (suggestion.best)
		return refuse_as(error, ERROR_UNKNOWN_COMMAND,
				 "\"%.40s\" is not a command; did you mean \"%s\"? To show text, "
				 "use: say TEXT",
				 name, suggestion.best);
	return refuse_as(error, ERROR_UNKNOWN_COMMAND,
			 "\"%.40s\" is not a command; to show text, use: say TEXT, or see: help",
			 name);
}

static void command_usage(enum verb verb, struct strbuf *out)
{
	const struct command_spec *spec = &command_specs[verb];

	strbuf_puts(out, spec->name);
	for (const struct argument *argument = spec->arguments; argument->kind; argument++) {
		strbuf_printf(out, argument->optional ? " [%s]" : " %s", argument->label);
		if (argument->kind == ARGUMENT_OPTIONS && argument[1].kind == ARGUMENT_TEXT)
			strbuf_puts(out, " [--]");
	}
}

bool command_refuse_usage(enum verb verb, const char *problem, const char *subject,
			  struct error *error)
{
	struct strbuf usage = { 0 };

	command_usage(verb, &usage);
	error_format(error, ERROR_BAD_ARGUMENT, "%s %.40s; use: %s", problem, subject,
		     strbuf_text(&usage));
	strbuf_free(&usage);
	return false;
}

static void add_line(struct strbuf *out, const char *prefix, struct strbuf *term,
		     const char *summary)
{
	strbuf_printf(out, "%s%-30s %s\n", prefix, strbuf_text(term), summary);
	strbuf_free(term);
}

static void add_command(enum verb verb, const char *prefix, struct strbuf *out)
{
	struct strbuf usage = { 0 };

	command_usage(verb, &usage);
	add_line(out, prefix, &usage, command_specs[verb].summary);
}

bool command_help(const char *name, const char *prefix, struct strbuf *out, struct error *error)
{
	enum verb verb;

	if (!name) {
		for (verb = 0; verb < VERB_COUNT; verb++)
			add_command(verb, prefix, out);
		return true;
	}
	if (!command_find(name, &verb, error))
		return false;
	add_command(verb, prefix, out);
	for (enum option_id option = 0; option < OPTION_COUNT; option++) {
		const struct option_spec *spec = &option_specs[option];
		struct strbuf example = { 0 };

		if (!option_in(command_specs[verb].options, option))
			continue;
		strbuf_printf(&example, "  %s=%s", spec->key, spec->example);
		add_line(out, prefix, &example, spec->summary);
	}
	return true;
}
