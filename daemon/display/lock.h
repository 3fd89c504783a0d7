/* Keeps other daemons off a panel, which the kernel does not do for I2C or SPI. */
#pragma once

#include "display/settings.h"

/* Returns a descriptor that holds the lock until it is closed, or -1 with *error set. Needs neither
 * the device nor a file, so it works between users and for an absent panel. */
int panel_lock(const struct panel_settings *settings, struct error *error);
