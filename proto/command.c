#include "proto/command.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "proto/quote.h"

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

/* Usage and help */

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
	AUTO(strbuf) usage = { 0 };

	command_usage(verb, &usage);
	error_format(error, ERROR_BAD_ARGUMENT, "%s %.40s; use: %s", problem, subject,
		     strbuf_text(&usage));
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

/* Parsing */

#define BLANKS " \t"

/* Returns the next word, or NULL, and moves *rest past it and one blank. */
static char *take_word(char **rest)
{
	char *word = *rest, *end;

	while (*word == ' ' || *word == '\t')
		word++;
	for (end = word; *end && *end != ' ' && *end != '\t';)
		end++;
	if (end == word)
		return NULL;
	*rest = *end ? end + 1 : end;
	*end = '\0';
	return word;
}

bool parse_row(const char *word, int *out, struct error *error)
{
	if (!isdigit((unsigned char)*word) && strcasecmp(word, "all") == 0) {
		*out = ALL_ROWS;
		return true;
	}
	if (parse_integer(word, 1, MAX_SCREEN_ROWS, out, error))
		return true;

	size_t digits = strspn(word, "0123456789");

	if (digits > 1 && !word[digits])
		return refuse(error, "row %.20s is past the limit of %d rows; use a second screen",
			      word, MAX_SCREEN_ROWS);
	return refuse(error, "\"%.40s\" is not a row; use 1 to %d, or all", word, MAX_SCREEN_ROWS);
}

bool parse_setting(const char *word, enum verb verb, enum setting *out, struct error *error)
{
	const char *choices = command_specs[verb].arguments[0].label;
	const char *automatic = setting_names[SETTING_AUTO];
	bool on;

	if (parse_switch(word, &on, error))
		*out = on ? SETTING_ON : SETTING_OFF;
	else if (strcasecmp(word, automatic) == 0 && strstr(choices, automatic))
		*out = SETTING_AUTO;
	else
		return refuse(error, "\"%.40s\" is not known; use %s", word, choices);
	return true;
}

bool parse_level(const char *word, enum verb verb, int32_t *out, struct error *error)
{
	uint32_t color;
	double percent;

	if (strcasecmp(word, setting_names[SETTING_AUTO]) == 0) {
		*out = AUTOMATIC;
	} else if (command_specs[verb].arguments[0].kind == ARGUMENT_COLOR) {
		if (!parse_color(word, &color, error))
			return false;
		*out = (int32_t)color;
	} else {
		if (!parse_percent(word, &percent, error))
			return false;
		*out = (int32_t)(2 * percent + 1) / 2; /* to the nearest */
	}
	return true;
}

/* Decodes a value that is a JSON string in place, and moves *rest past it. False if it is none. */
static bool take_quoted(char *value, char **rest)
{
	AUTO(strbuf) text = { 0 };
	const char *end = unquote_first(value, &text);
	bool is_string = end && strchr(BLANKS, *end);

	if (is_string) {
		*rest = value + (end - value);
		memcpy(value, strbuf_text(&text), text.length + 1);
	}
	return is_string;
}

/* Before a text, a word that is not one of the command's options starts that text. */
static bool parse_options(char **rest, bool text_follows, struct command *out, struct error *error)
{
	unsigned set = command_specs[out->verb].options;

	for (;;) {
		char *word = *rest + strspn(*rest, BLANKS);
		size_t length = strcspn(word, BLANKS), key_length = strcspn(word, BLANKS "=");
		bool has_value = key_length < length;

		if (text_follows && length == 2 && strncmp(word, "--", 2) == 0) {
			take_word(rest);
			return true;
		}
		if (text_follows &&
		    (!has_value || option_find(set, word, key_length) == OPTION_COUNT))
			return true;
		if (!(has_value && !text_follows && take_quoted(word + key_length + 1, rest)) &&
		    !take_word(rest))
			return true;
		if (!has_value)
			return command_refuse_usage(out->verb, "no value for", word, error);
		word[key_length] = '\0';
		if (!options_set(&out->options, set, word, word + key_length + 1, error))
			return false;
	}
}

static bool parse_key(const char *word, enum navigation_key *out, struct error *error)
{
	int index;

	if (!parse_choice(word, navigation_key_names, &index, error))
		return false;
	*out = (enum navigation_key)index;
	return true;
}

static bool parse_word(const struct argument *argument, const char *word, struct command *out,
		       struct error *error)
{
	switch (argument->kind) {
	case ARGUMENT_NAME:
		out->name = word;
		return check_name(word, error);
	case ARGUMENT_IDENTIFIER:
		out->name = word;
		return check_identifier(word, error);
	case ARGUMENT_ROW:
		return parse_row(word, &out->row, error);
	case ARGUMENT_SETTING:
		return parse_setting(word, out->verb, &out->setting, error);
	case ARGUMENT_PERCENT:
	case ARGUMENT_COLOR:
		return parse_level(word, out->verb, &out->level, error);
	case ARGUMENT_KEY:
		return parse_key(word, &out->key, error);
	default:
		out->flag = strcasecmp(word, argument->label) == 0;
		return out->flag || command_refuse_usage(out->verb, "unexpected", word, error);
	}
}

static bool parse_argument(const struct argument *argument, char **rest, struct command *out,
			   struct error *error)
{
	if (argument->kind == ARGUMENT_OPTIONS)
		return parse_options(rest, argument[1].kind == ARGUMENT_TEXT, out, error);

	if (argument->kind != ARGUMENT_TEXT) {
		const char *word = take_word(rest);

		if (word)
			return parse_word(argument, word, out, error);
	} else if (**rest) {
		char *text = *rest;

		*rest += strlen(text);
		unquote(text);
		out->text = text;
		return true;
	}
	return argument->optional ||
	       command_refuse_usage(out->verb, "missing", argument->label, error);
}

bool command_is_blank(const char *line)
{
	line += utf8_mark_length(line);
	line += strspn(line, BLANKS);
	return *line == '\0' || *line == '#';
}

bool command_parse(char *line, struct command *out, struct error *error)
{
	char *rest = line + utf8_mark_length(line);
	const char *word = take_word(&rest);

	*out = (struct command){ 0 };
	if (!command_find(word ? word : "", &out->verb, error))
		return false;
	for (const struct argument *argument = command_specs[out->verb].arguments; argument->kind;
	     argument++)
		if (!parse_argument(argument, &rest, out, error))
			return false;
	word = take_word(&rest);
	return !word || command_refuse_usage(out->verb, "unexpected", word, error);
}
