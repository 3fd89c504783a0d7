/* A command's words in the shell: the protocol line that they make, and what may follow them. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "client/client.h"
#include "proto/base/alloc.h"
#include "proto/quote.h"

enum exit_status wrong_usage(const struct error *error)
{
	fprintf(stderr, "lcdmux: %s\n", error->text);
	return EXIT_USAGE;
}

static bool is_one_word(const char *word)
{
	return *word && !strpbrk(word, " \t\r\n");
}

static bool is_option(enum verb verb, const char *word)
{
	size_t key_length = strcspn(word, "=");

	return is_one_word(word) && word[key_length] &&
	       option_find(command_specs[verb].options, word, key_length) != OPTION_COUNT;
}

/* As in "title=Living room". */
static bool has_spaced_value(const char *word)
{
	return word[strcspn(word, "= \t\r\n")] == '=';
}

void line_add_text(struct strbuf *line, const char *text)
{
	strbuf_putc(line, ' ');
	quote(text, line);
}

static char *const *add_text(char *const *words, struct strbuf *line, bool *wants_input)
{
	AUTO(strbuf) text = { 0 };

	*wants_input = strcmp(words[0], "-") == 0 && !words[1];
	if (*wants_input)
		return words + 1;
	for (; *words; words++)
		strbuf_printf(&text, "%s%s", *words, words[1] ? " " : "");
	line_add_text(line, strbuf_text(&text));
	return words;
}

static char *const *add_options(enum verb verb, bool text_follows, char *const *words,
				struct strbuf *line)
{
	for (; *words && (text_follows ? is_option(verb, *words)
				       : is_one_word(*words) || has_spaced_value(*words));
	     words++) {
		int key_length = (int)strcspn(*words, "=");

		if (is_one_word(*words)) {
			strbuf_printf(line, " %s", *words);
		} else {
			strbuf_printf(line, " %.*s=", key_length, *words);
			quote(*words + key_length + 1, line);
		}
	}
	return words + (text_follows && *words && strcmp(*words, "--") == 0);
}

bool line_build(enum verb verb, char *const *words, struct strbuf *line, bool *wants_input,
		struct error *error)
{
	*wants_input = false;
	strbuf_puts(line, command_specs[verb].name);
	for (const struct argument *argument = command_specs[verb].arguments; argument->kind;
	     argument++) {
		if (argument->kind == ARGUMENT_OPTIONS)
			words = add_options(verb, argument[1].kind == ARGUMENT_TEXT, words, line);
		else if (!*words)
			return argument->optional ||
			       command_refuse_usage(verb, "missing", argument->label, error);
		else if (argument->kind == ARGUMENT_TEXT)
			words = add_text(words, line, wants_input);
		else if (is_one_word(*words))
			strbuf_printf(line, " %s", *words++);
		else
			return command_refuse_usage(verb, "one word is needed as", argument->label,
						    error);
	}
	return !*words || command_refuse_usage(verb, "unexpected", *words, error);
}

/* Shell completion */

static void print_verbs(void)
{
	for (enum verb verb = 0; verb < VERB_COUNT; verb++)
		puts(command_specs[verb].name);
}

/* In a label such as "ID|all", the words in lower case stand for themselves. */
static void print_label(const char *label)
{
	while (*label) {
		int length = (int)strcspn(label, "|");

		if (islower((unsigned char)*label))
			printf("%.*s\n", length, label);
		label += length + (label[length] == '|');
	}
}

static void print_argument(enum verb verb, const struct argument *argument)
{
	if (verb == VERB_HELP)
		print_verbs();
	else if (argument->kind == ARGUMENT_NAME && strcmp(argument->label, "NAME") == 0)
		puts(argument->label);
	else
		print_label(argument->label);
	for (enum option_id option = 0; option < OPTION_COUNT; option++)
		if (argument->kind == ARGUMENT_OPTIONS &&
		    option_in(command_specs[verb].options, option))
			printf("%s=\n", option_specs[option].key);
}

void complete_print(char *const *words)
{
	struct error unknown;
	enum verb verb;

	if (!*words) {
		print_verbs();
		puts(SNAPSHOT_NAME);
		return;
	}
	if (!command_find(*words++, &verb, &unknown))
		return;

	const struct argument *argument = command_specs[verb].arguments;

	for (; *words && argument->kind; words++)
		if (argument->kind != ARGUMENT_OPTIONS || !strchr(*words, '='))
			argument++;
	if (argument->kind)
		print_argument(verb, argument);
}
