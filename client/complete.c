/* Shell completion, from the table of commands. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "client/client.h"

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
