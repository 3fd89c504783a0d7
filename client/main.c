/* lcdmux: reads the command line, and runs one command. */
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/client.h"
#include "proto/base/alloc.h"

static void add_snapshot_help(const char *prefix, struct strbuf *out)
{
	strbuf_printf(out, "%s%-30s %s\n", prefix, SNAPSHOT_NAME " " SNAPSHOT_ARGUMENT,
		      "save a dot-matrix picture of the panel");
}

static void print_help(FILE *out)
{
	AUTO(strbuf) commands = { 0 };
	struct error impossible;

	command_help(NULL, "  ", &commands, &impossible);
	add_snapshot_help("  ", &commands);
	fprintf(out,
		"Usage: lcdmux [-H HOST[:PORT] | --instance NAME] [-f] COMMAND [ARGUMENT]...\n"
		"Sends one command to lcdmuxd. For example: lcdmux say for=10s Door open\n\n"
		"%s\n"
		"\"-\" as TEXT reads standard input; with -f, the command is sent for each line.\n"
		"$LCDMUX_HOST and $LCDMUX_TOKEN apply.\n"
		"Exit status: 0 done, 1 refused, 2 wrong usage, 3 daemon unreachable.\n",
		strbuf_text(&commands));
}

static enum exit_status ask(const char *target, enum verb verb, const char *line,
			    struct strbuf *data)
{
	struct daemon_connection connection = { 0 };
	enum exit_status status = daemon_connect(&connection, target);

	if (status == EXIT_DONE)
		status = daemon_ask(&connection, line, data);
	if (status == EXIT_DONE && verb == VERB_WATCH)
		status = watch_run(&connection);
	daemon_disconnect(&connection);
	return status;
}

static bool is_snapshot(const char *word)
{
	return word && strcasecmp(word, SNAPSHOT_NAME) == 0;
}

static enum exit_status explain(const char *name, struct strbuf *out)
{
	struct error error;

	if (!is_snapshot(name) && !command_help(name, "", out, &error))
		return wrong_usage(&error);
	if (!name || is_snapshot(name))
		add_snapshot_help("", out);
	return EXIT_DONE;
}

static enum exit_status follow(const char *target, char *const *words)
{
	AUTO(strbuf) start = { 0 };
	struct error error;
	enum verb verb;
	bool wants_input;

	if (!command_find(words[0], &verb, &error) ||
	    !line_build(verb, words + 1, &start, &wants_input, &error))
		return wrong_usage(&error);
	if (wants_input)
		return follow_input(target, verb, strbuf_text(&start));
	error_format(&error, ERROR_BAD_ARGUMENT,
		     "-f needs \"-\" as TEXT; for example: tail -f log | lcdmux -f set log all -");
	return wrong_usage(&error);
}

static bool build(char *const *words, enum verb *verb, struct strbuf *line, struct error *error)
{
	bool wants_input;

	if (!command_find(words[0], verb, error) ||
	    !line_build(*verb, words + 1, line, &wants_input, error))
		return false;
	if (wants_input)
		line_add_input(line);
	return true;
}

static enum exit_status run(const char *target, char *const *words)
{
	AUTO(strbuf) line = { 0 }, data = { 0 };
	enum exit_status status;
	struct error error;
	enum verb verb;

	if (words[1] && strcmp(words[1], "--help") == 0)
		status = explain(words[0], &data);
	else if (is_snapshot(words[0]))
		status = snapshot_run(target, words + 1);
	else if (!build(words, &verb, &line, &error))
		status = wrong_usage(&error);
	else if (verb == VERB_HELP)
		status = explain(words[1], &data);
	else
		status = ask(target, verb, strbuf_text(&line), &data);
	if (fputs(strbuf_text(&data), stdout) == EOF || fflush(stdout) == EOF) {
		perror("lcdmux: cannot print the reply");
		status = EXIT_REFUSED;
	}
	return status;
}

static enum exit_status run_for_instance(const char *name, bool follows, char *const *words)
{
	struct error error;
	AUTO_FREE char *target = instance_target(name, &error);

	if (!target)
		return wrong_usage(&error);
	return (follows ? follow : run)(target, words);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "host", required_argument, NULL, 'H' },
		{ "follow", no_argument, NULL, 'f' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ "complete", no_argument, NULL, 'C' },
		{ "instance", required_argument, NULL, 'I' },
		{ 0 },
	};
	const char *target = NULL, *instance = NULL;
	bool follows = false;

	/* With "+", options end at the command, so that a text may start with "-". */
	for (int code; (code = getopt_long(argc, argv, "+H:fh", options, NULL)) != -1;) {
		switch (code) {
		case 'H':
			target = optarg;
			break;
		case 'I':
			instance = optarg;
			break;
		case 'f':
			follows = true;
			break;
		case 'h':
			print_help(stdout);
			return EXIT_DONE;
		case 'V':
			puts("lcdmux " LCDMUX_VERSION);
			return EXIT_DONE;
		case 'C':
			complete_print(argv + optind);
			return EXIT_DONE;
		default:
			fputs("See: lcdmux --help\n", stderr);
			return EXIT_USAGE;
		}
	}
	if (optind == argc) {
		print_help(stderr);
		return EXIT_USAGE;
	}
	if (instance && target) {
		fputs("lcdmux: -H and --instance each name a daemon; give one of the two\n",
		      stderr);
		return EXIT_USAGE;
	}
	if (instance)
		return (int)run_for_instance(instance, follows, argv + optind);
	target = target ? target : getenv("LCDMUX_HOST");
	target = target && *target ? target : "localhost";
	return (int)(follows ? follow(target, argv + optind) : run(target, argv + optind));
}
