/* The thread that owns the bus. It runs the panel's refresher with the newest frame it was given.
 * Call everything here from one other thread. */
#pragma once

#include "display/refresher.h"

struct writer;

/* Copies the completed settings. An absent panel is no failure: it is reported and retried.
 * Returns NULL only if another daemon drives the same panel or no thread can be had. The virtual
 * panel needs no thread and is always healthy. */
struct writer *writer_start(const struct panel_settings *settings, struct error *error);

/* Copies a frame of the panel's size, in place of one that is still waiting. Never blocks. */
void writer_show(struct writer *writer, const struct frame *frame);

/* Becomes readable when the panel or its light fails or recovers, or a key moves. The writer keeps
 * ownership. */
int writer_event_fd(const struct writer *writer);

/* Clears that descriptor, and returns the health. */
struct panel_health writer_take_event(struct writer *writer);

/* Gives the keys that were held after each change, in order; false once there are no more. */
bool writer_take_keys(struct writer *writer, unsigned *keys);

struct panel_health writer_health(struct writer *writer);

/* Logs each fault that began or ended between two readings of the health. */
void log_health_change(const struct panel_health *before, const struct panel_health *now);

/* Tries once to paint a frame that is still waiting, then frees the writer. Accepts NULL. */
void writer_stop(struct writer *writer);
