/* The daemon's command line. */
#ifndef LCDMUX_APP_FLAGS_H
#define LCDMUX_APP_FLAGS_H

#include <stdio.h>

#include "proto/base/error.h"

enum mode {
	MODE_RUN,
	MODE_SETUP,
	MODE_CHECK,
	MODE_PREVIEW,
	MODE_PROBE,
	MODE_TEST_PATTERN,
	MODE_HELP,
	MODE_HELP_CONFIG,
	MODE_VERSION,
};

/* The strings point into argv, or are NULL. */
struct flags {
	enum mode mode;
	const char *config, *instance, *messages, *at;
};

bool flags_parse(int argc, char **argv, struct flags *out, struct error *error);
void flags_help(FILE *out);

#endif
