/* The daemon's command line, and its help. */
#include <getopt.h>

#include "app/app.h"
#include "host/clock.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

#define INTO(member) offsetof(struct flags, member)

/* A flag that takes a value stores it at the offset `into`. Any other flag chooses a mode. */
static const struct flag {
	const char *name;
	char letter;
	enum mode mode;
	const char *value;
	size_t into;
	const char *summary;
} known[] = {
	/* clang-format off */
	{ "config", 'c', MODE_RUN, "FILE", INTO(config),
	  "read this in place of " LCDMUX_CONFIG_DIR "/lcdmux.conf" },
	{ "instance", 0, MODE_RUN, "NAME", INTO(instance),
	  "drive a further panel, by " LCDMUX_CONFIG_DIR "/NAME/lcdmux.conf" },
	{ "setup", 0, MODE_SETUP, NULL, 0, "find the display and the broker, and write the files" },
	{ "check", 0, MODE_CHECK, NULL, 0, "check the configuration, touching no device" },
	{ "preview", 0, MODE_PREVIEW, NULL, 0, "print each configured screen" },
	{ "messages", 0, MODE_RUN, "FILE", INTO(messages),
	  "with --preview: first apply these TOPIC<tab>PAYLOAD lines" },
	{ "at", 0, MODE_RUN, "TIME", INTO(at),
	  "with --preview: as at a local time like 2026-12-24T18:30" },
	{ "probe", 0, MODE_PROBE, NULL, 0, "look for displays on the I2C buses" },
	{ "test-pattern", 0, MODE_TEST_PATTERN, NULL, 0,
	  "show a pattern that reveals a wrong size, ROM or wiring" },
	{ "report", 0, MODE_REPORT, NULL, 0, "print what a bug report needs, without any secret" },
	{ "help", 'h', MODE_HELP, NULL, 0, "print this" },
	{ "help-config", 0, MODE_HELP_CONFIG, NULL, 0, "print every configuration key" },
	{ "version", 0, MODE_VERSION, NULL, 0, "print the version, and the optional parts that are in" },
	/* clang-format on */
};

enum { FIRST_LONG_CODE = 256 };

static int code_of(size_t index)
{
	return known[index].letter ? known[index].letter : FIRST_LONG_CODE + (int)index;
}

static bool take(int code, const char *word, struct flags *out, struct error *error)
{
	for (size_t i = 0; i < ARRAY_LEN(known); i++) {
		if (code != code_of(i))
			continue;
		if (known[i].value)
			*(const char **)(void *)((char *)out + known[i].into) = optarg;
		else if (out->mode == MODE_RUN || known[i].mode == MODE_HELP)
			out->mode = known[i].mode;
		else if (out->mode != MODE_HELP)
			return refuse(error, "--%s cannot go with the option before it",
				      known[i].name);
		return true;
	}
	return refuse(error, code == ':' ? "%.40s needs a value" : "unknown option %.40s", word);
}

bool flags_parse(int argc, char **argv, struct flags *out, struct error *error)
{
	struct option options[ARRAY_LEN(known) + 1] = { 0 };
	msec wall;

	*out = (struct flags){ 0 };
	for (size_t i = 0; i < ARRAY_LEN(known); i++)
		options[i] = (struct option){ known[i].name,
					      known[i].value ? required_argument : no_argument,
					      NULL, code_of(i) };
	for (int code; (code = getopt_long(argc, argv, ":c:h", options, NULL)) != -1;)
		if (!take(code, argv[optind - 1], out, error))
			return false;
	if (optind < argc)
		return refuse(error, "unexpected \"%.40s\"; commands go to the client, lcdmux",
			      argv[optind]);
	if ((out->messages || out->at) && out->mode != MODE_PREVIEW)
		return refuse(error, "--messages and --at go with --preview");
	if (out->at && !clock_parse_wall(out->at, &wall))
		return refuse(error, "--at needs a time like 2026-12-24T18:30");
	return !out->instance || check_name(out->instance, error);
}

void flags_help(FILE *out)
{
	fputs("Usage: lcdmuxd [OPTION]...\n"
	      "Drives a small display from MQTT topics and a line protocol, in the foreground.\n\n",
	      out);
	for (const struct flag *flag = known; flag < known + ARRAY_LEN(known); flag++) {
		char usage[32];

		snprintf(usage, sizeof usage, "--%s %s", flag->name,
			 flag->value ? flag->value : "");
		if (flag->letter)
			fprintf(out, "  -%c, %-16s %s\n", flag->letter, usage, flag->summary);
		else
			fprintf(out, "      %-16s %s\n", usage, flag->summary);
	}
	fputs("\nSIGHUP reloads the configuration. See lcdmuxd(8) and lcdmux.conf(5).\n", out);
}
