/* Keeps two daemons off one panel, which the kernel does not do for I2C or SPI. */
#ifndef LCDMUX_DISPLAY_CLAIM_H
#define LCDMUX_DISPLAY_CLAIM_H

#include "display/settings.h"

/* Returns a descriptor that holds the claim until it is closed, or -1 with *error set. Needs
 * neither the device nor any file, so it works between users and for an absent panel. */
int claim_panel(const struct panel_settings *settings, struct error *error);

#endif
