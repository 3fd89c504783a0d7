/* Decides what a panel needs when: a frame, a heal, a retry, its lamp, a look at its keys. It takes
 * the time and returns its next deadline, and blocks on the bus. */
#ifndef LCDMUX_DISPLAY_UPKEEP_H
#define LCDMUX_DISPLAY_UPKEEP_H

#include <stdint.h>

#include "display/settings.h"
#include "text/frame.h"

/* Longer than a key bounces, and shorter than anyone presses one. */
#define KEY_POLL_PERIOD ((msec)25)

struct upkeep;

struct panel_health {
	bool faulty;
	struct error fault; /* the latest: what was wrong and what to do */
	uint64_t faults;    /* times it became faulty */
	uint64_t heals;
	uint64_t bytes; /* sent to the display */
	bool lamp_faulty;
	struct error lamp_fault;
	unsigned keys; /* a bit for each enum plate_key that is held; none while faulty */
};

/* Copies the completed settings of a real panel, and touches no device yet. */
struct upkeep *upkeep_new(const struct panel_settings *settings);

/* Copies a frame for the next run. No heal holds up the last one. */
void upkeep_take_frame(struct upkeep *upkeep, const struct frame *frame, bool is_last);

/* Call after a new frame, and at the deadline that it returns. */
msec upkeep_run(struct upkeep *upkeep, msec now);

const struct panel_health *upkeep_health(const struct upkeep *upkeep);

/* Leaves the picture and the light as they are. Accepts NULL. */
void upkeep_free(struct upkeep *upkeep);

#endif
