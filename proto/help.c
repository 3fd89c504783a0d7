#include "proto/command.h"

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
