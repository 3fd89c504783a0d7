/* The time zone in which the C library gives local times. For the main thread only. */
#pragma once

#include <stdbool.h>

enum { MAX_TIME_ZONE_LENGTH = 63 };

/* Whether the text has the form of a name such as Europe/Berlin, and so is safe in a path, a log or
 * a shell. */
bool time_zone_is_name(const char *text);

/* Whether it is the name of a zone that this machine has. */
bool time_zone_exists(const char *text);

/* Uses that zone from now on. NULL, or one that does not exist, means the machine's own. */
void time_zone_use(const char *name);

/* Whether that zone exists, and now has another offset than the one in use. */
bool time_zone_differs(const char *name);
