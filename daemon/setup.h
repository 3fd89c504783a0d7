/* --test-pattern: holds the pattern on the configured panel until it is told to stop. */
#ifndef LCDMUX_SETUP_H
#define LCDMUX_SETUP_H

#include "config/config.h"

/* Returns false if the panel cannot be had, or was faulty at the end. */
bool setup_show_pattern(const struct config *config);

#endif
