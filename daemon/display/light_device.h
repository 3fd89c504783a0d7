/* A backlight that is driven by a device other than the display's controller: a light chip on the
 * same I2C bus, a dimmer in sysfs, or both. Its faults do not stop the text. */
#pragma once

#include "display/settings.h"
#include "text/frame.h"

struct light_level {
	int brightness; /* as in a frame; 0 while the light is off */
	uint32_t color;
};

/* Fills in and checks the light's keys, for panel_settings_complete(). */
bool light_device_complete(struct panel_settings *settings, const char **key, struct error *error);

/* Adds the light's capabilities, for panel_describe(). */
void light_device_describe(const struct panel_settings *settings, struct capabilities *out);

/* The light that a frame asks for. */
struct light_level light_level_of(const struct frame *frame);

/* The share of its full strength, from 0 to 1, that any light has at a frame's brightness. */
double light_share(int brightness);

/* Sets the light. It writes every register, so it also heals, and it keeps nothing open. Succeeds
 * if there is no light device. */
bool light_device_set(const struct panel_settings *settings, struct light_level level,
		      struct error *error);
