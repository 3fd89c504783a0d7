/* The daemon's command line, and the modes that main() runs. */
#pragma once

#include <stdio.h>

#include "config/config.h"

enum mode {
	MODE_RUN,
	MODE_SETUP,
	MODE_CHECK,
	MODE_PREVIEW,
	MODE_PROBE,
	MODE_TEST_PATTERN,
	MODE_REPORT,
	MODE_HELP,
	MODE_HELP_CONFIG,
	MODE_VERSION,
};

/* The strings point into argv, or are NULL. */
struct flags {
	enum mode mode;
	const char *config, *instance, *messages, *at;
};

/* Fails for wrong usage. */
bool flags_parse(int argc, char **argv, struct flags *out, struct error *error);

/* Prints the text of --help. */
void flags_help(FILE *out);

/* Returns a configuration for config_free(), or NULL having logged every mistake. *error is then
 * the earliest of them. */
struct config *daemon_load_config(const struct flags *flags, struct error *error);

/* Takes over config, and runs until SIGTERM or SIGINT. Returns false if it could not start. */
bool daemon_run(const struct flags *flags, struct config *config);

/* Prints each screen. Returns false, having logged why, if the messages cannot all be applied. */
bool preview_run(const struct flags *flags, struct config *config);

/* Runs until SIGTERM or SIGINT. Returns false if the panel cannot be had, or was faulty at the end.
 */
bool test_pattern_show(const struct config *config);
