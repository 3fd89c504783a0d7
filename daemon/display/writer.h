/* The thread that owns the bus. It paints the newest frame it was given, heals the panel, and
 * retries after faults. Call everything here from one other thread. */
#ifndef LCDMUX_DISPLAY_WRITER_H
#define LCDMUX_DISPLAY_WRITER_H

#include <stdint.h>

#include "display/settings.h"
#include "text/frame.h"

struct writer;

struct panel_health {
	bool faulty;
	struct error fault; /* the latest: what was wrong and what to do */
	uint64_t faults;    /* times it became faulty */
	uint64_t heals;
	uint64_t bytes; /* sent on the bus */
};

/* Copies the completed settings. An absent panel is no failure: it is reported and retried.
 * Returns NULL only if another daemon drives the same panel or no thread can be had. The virtual
 * panel needs no thread and is always healthy. */
struct writer *writer_start(const struct panel_settings *settings, struct error *error);

/* Copies a frame of the panel's size, in place of one that is still waiting. Never blocks. */
void writer_show(struct writer *writer, const struct frame *frame);

/* Readable when the panel has become faulty or come back, until its one watcher calls
 * writer_take_event(). The writer keeps ownership. */
int writer_event_fd(const struct writer *writer);
struct panel_health writer_take_event(struct writer *writer);

struct panel_health writer_health(struct writer *writer);

/* Tries once to paint a frame that is still waiting, then frees the writer. Accepts NULL. */
void writer_stop(struct writer *writer);

#endif
