/* --setup: asks, tries, and writes the configuration. */
#ifndef LCDMUX_APP_SETUP_SETUP_H
#define LCDMUX_APP_SETUP_SETUP_H

#include "app/flags.h"

/* Talks on standard input and output. If the input ends or a signal comes before the last answer,
 * it changes nothing and ends the process. */
bool setup_run(const struct flags *flags);

#endif
