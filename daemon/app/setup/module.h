/* The keys of [display] that say which module is attached, as they are being found out. */
#ifndef LCDMUX_APP_SETUP_MODULE_H
#define LCDMUX_APP_SETUP_MODULE_H

#include "app/setup/steps.h"
#include "display/probe.h"

/* Asks what the module at that address is, and with consent tries it until the user sees the right
 * picture. Then, and only then, it is in the draft, and the result is true. */
bool module_settle(struct setup *setup, const struct candidate *candidate);

#endif
