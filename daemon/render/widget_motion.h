/* How far a moving widget has got, and when it next moves. */
#ifndef LCDMUX_RENDER_WIDGET_MOTION_H
#define LCDMUX_RENDER_WIDGET_MOTION_H

#include "proto/base/msec.h"

/* LCDproc's unit of time. Never negative; NEVER means the same as for msec. */
typedef int64_t ticks;

#define TICK (SECOND / 8)

struct motion {
	int speed;  /* ticks a step; if negative, steps a tick; 0 stands still */
	int travel; /* the largest offset; with 0 or less, it stands still */
	enum { MOTION_LOOP, MOTION_BOUNCE } path;
	int rest; /* further steps that a bounce spends at each end; only with a positive speed */
};

/* Returns the offset at now, and brings *next_move forward to when that changes. */
int motion_offset(struct motion motion, ticks now, ticks *next_move);

#endif
