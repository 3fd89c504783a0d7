/* Keeps the glass in step with frames. Every call blocks on the bus. */
#ifndef LCDMUX_DISPLAY_PANEL_H
#define LCDMUX_DISPLAY_PANEL_H

#include "display/settings.h"
#include "text/frame.h"

struct panel;

/* Copies the completed settings of a real panel, and touches no device yet. */
struct panel *panel_new(const struct panel_settings *settings);

/* Sends what differs. The first call, and the next after a failure, opens the device and paints
 * everything. A failure closes the device, so that an unplugged adapter can come back. */
bool panel_show(struct panel *panel, const struct frame *frame, struct error *error);

/* Like panel_show(), and then a step of repairing whatever may have happened to the panel
 * unnoticed. More steps are to come for as long as panel_is_healing(). */
bool panel_heal(struct panel *panel, const struct frame *frame, struct error *error);
bool panel_is_healing(const struct panel *panel);

/* Only after a call above has succeeded, with the same frame. Gives a bit for each enum plate_key
 * that is held. */
bool panel_read_keys(struct panel *panel, const struct frame *frame, unsigned *keys,
		     struct error *error);

uint64_t panel_bytes_sent(const struct panel *panel);

/* Leaves the picture on the glass. Accepts NULL. */
void panel_free(struct panel *panel);

#endif
