#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "proto/base/words.h"
#include "proto/command.h"
#include "proto/quote.h"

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
	struct strbuf text = { 0 };
	const char *end = unquote_first(value, &text);
	bool is_string = end && strchr(BLANKS, *end);

	if (is_string) {
		*rest = value + (end - value);
		memcpy(value, strbuf_text(&text), text.length + 1);
	}
	strbuf_free(&text);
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
