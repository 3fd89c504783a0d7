/* Help for setting up: finding a module, and checking how it is configured. */
#ifndef LCDMUX_DISPLAY_PROBE_H
#define LCDMUX_DISPLAY_PROBE_H

#include <stdio.h>

#include "display/settings.h"

/* Prints the display addresses that answer on device, or on every I2C bus if that is "", with a
 * [display] section for each. Reads nothing and sends no data byte. Returns whether any did. */
bool panel_probe(const char *device, FILE *out);

#endif
