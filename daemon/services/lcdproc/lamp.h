/* What a client or one of its screens asks of the backlight. */
#ifndef LCDMUX_LCDPROC_LAMP_H
#define LCDMUX_LCDPROC_LAMP_H

#include "proto/command.h"
#include "render/widget_motion.h"

/* { 0 } asks for nothing. */
struct lamp {
	enum { LAMP_OPEN, LAMP_ON, LAMP_OFF } base;
	/* An effect inverts the base for the last `pulse` ticks of every `period`. */
	int pulse, period;
};

bool lamp_set(struct lamp *lamp, const char *mode, struct error *error);

static inline bool lamp_is_open(const struct lamp *lamp)
{
	return lamp->base == LAMP_OPEN && !lamp->period;
}

/* Brings *next_change forward to when the answer changes. */
enum setting lamp_wish(const struct lamp *lamp, ticks now, ticks *next_change);

#endif
