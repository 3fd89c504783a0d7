/* One physical display, of any family: opens it, paints frames on it, and opens it again after a
 * failure. Calls block on the bus. */
#pragma once

#include "display/settings.h"
#include "text/frame.h"

struct panel;

/* Copies the completed settings of a real panel, and touches no device yet. */
struct panel *panel_new(const struct panel_settings *settings);

/* Sends what differs. The first call, and the next after a failure, opens the device and paints
 * everything. A failure closes the device, so that an unplugged adapter can come back. */
bool panel_show(struct panel *panel, const struct frame *frame, struct error *error);

/* Like panel_show(), and then does one step of a heal. A heal sends the set-up and the picture
 * again, to repair damage that cannot be detected because the panel cannot be read. */
bool panel_heal(struct panel *panel, const struct frame *frame, struct error *error);

/* Whether the heal that has begun has more steps. */
bool panel_is_healing(const struct panel *panel);

/* Gives a bit for each enum plate_key that is held. Call only after panel_show() or panel_heal()
 * has succeeded, with the same frame. */
bool panel_read_keys(struct panel *panel, const struct frame *frame, unsigned *keys,
		     struct error *error);

uint64_t panel_bytes_sent(const struct panel *panel);

/* Leaves the picture on the glass. Accepts NULL. */
void panel_free(struct panel *panel);

/* Keeps other daemons off the panel, which the kernel does not do for I2C or SPI. Returns a
 * descriptor that holds the lock until it is closed, or -1 with *error set. Needs neither the
 * device nor a file, so it works between users and for an absent panel. */
int panel_lock(const struct panel_settings *settings, struct error *error);
