/* Keeps a panel of any family in step with frames: opens it, paints, heals, retries after a fault,
 * sets the light and reads the keys. It is given the time, returns its next deadline, and blocks on
 * the bus.
 *
 * A heal sends the set-up and the picture again, to repair damage that cannot be detected because
 * the panel cannot be read. */
#pragma once

#include <stdint.h>

#include "display/settings.h"
#include "text/frame.h"

/* Longer than a key bounces, and shorter than anyone presses one. */
#define KEY_POLL_PERIOD ((msec)25)

struct refresher;

struct panel_health {
	bool faulty;
	struct error fault; /* the latest: what was wrong and what to do */
	uint64_t faults;    /* times it became faulty */
	uint64_t heals;
	uint64_t bytes; /* sent to the display */
	bool light_faulty;
	struct error light_fault;
	unsigned keys; /* a bit for each enum plate_key that is held; none while faulty */
};

/* Copies the completed settings of a real panel, and touches no device yet. */
struct refresher *refresher_new(const struct panel_settings *settings);

/* Copies a frame for the next run. If it is the last before stopping, no heal delays it. */
void refresher_take_frame(struct refresher *refresher, const struct frame *frame, bool is_last);

/* Does what is due, and returns its next deadline. Call it then, and after each new frame. */
msec refresher_run(struct refresher *refresher, msec now);

const struct panel_health *refresher_health(const struct refresher *refresher);

/* Leaves the picture and the light as they are. Accepts NULL. */
void refresher_free(struct refresher *refresher);
