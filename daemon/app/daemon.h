/* The life of the daemon: start-up, the loop, reloads and the stop. */
#ifndef LCDMUX_APP_DAEMON_H
#define LCDMUX_APP_DAEMON_H

#include "app/flags.h"
#include "config/config.h"

/* Returns NULL once it has logged every mistake. */
struct config *daemon_load_config(const struct flags *flags);

/* Takes over config, and runs until SIGTERM or SIGINT. Returns false if it could not start. */
bool daemon_run(const struct flags *flags, struct config *config);

#endif
