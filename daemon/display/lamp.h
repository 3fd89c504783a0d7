/* The light of a display, where a device other than its controller drives it: a light chip, a
 * dimmer, or both. Its faults do not stop the text. */
#ifndef LCDMUX_DISPLAY_LAMP_H
#define LCDMUX_DISPLAY_LAMP_H

#include "display/settings.h"
#include "text/frame.h"

struct glow {
	int brightness; /* as in a frame; 0 while the light is off */
	uint32_t color;
};

/* The lamp's part of panel_settings_complete() and panel_describe(). */
bool lamp_complete(struct panel_settings *settings, const char **key, struct error *error);
void lamp_describe(const struct panel_settings *settings, struct capabilities *out);

struct glow lamp_glow_of(const struct frame *frame);

/* Sets every register, so it also heals; and keeps nothing open. Succeeds if there is no lamp. */
bool lamp_drive(const struct panel_settings *settings, struct glow glow, struct error *error);

#endif
