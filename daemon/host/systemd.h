/* What a service says to systemd, and gets from it, as sd_notify(3), sd_watchdog_enabled(3) and
 * sd_listen_fds(3) describe. systemd promises that these protocols stay as they are. Its library
 * would bring six others with it, and 120 KiB of private memory. */
#pragma once

#include <stdbool.h>

#include "proto/base/msec.h"

enum { FIRST_PASSED_SOCKET = 3 };

bool systemd_is_listening(void);

/* Sends NAME=VALUE, if anyone listens. A failure is ignored: there is nobody else to tell. */
void systemd_notify(const char *name, const char *value);

/* How long systemd waits for WATCHDOG=1, or 0 if it does not. */
msec systemd_watchdog_timeout(void);

/* How many descriptors it has passed, from FIRST_PASSED_SOCKET on. The caller owns them, so a
 * second call gives 0. */
int systemd_take_sockets(void);
