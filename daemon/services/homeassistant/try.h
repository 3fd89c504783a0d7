/* Tries a URL and a token once, for the set-up. */
#ifndef LCDMUX_HOMEASSISTANT_TRY_H
#define LCDMUX_HOMEASSISTANT_TRY_H

#include "proto/base/error.h"

/* Blocks until it is logged in, or for about half a minute at most. token is valid UTF-8, and
 * ca_file may be NULL. The error says what to check, and never holds the token. SIGPIPE must be
 * ignored, and the process should end with job_exit(). */
bool homeassistant_try(const char *url, const char *token, const char *ca_file,
		       struct error *error);

#endif
