/* A light that the kernel dims, named by its folder in sysfs: a channel of /sys/class/pwm, or a
 * device of /sys/class/leds or /sys/class/backlight. */
#pragma once

#include "proto/base/error.h"

/* share is from 0 to 1, and any above 0 gives some light. Keeps nothing open, and creates no file.
 * After exporting a channel, it waits up to a second for udev to set the permissions. */
bool dimmer_set(const char *folder, double share, struct error *error);
