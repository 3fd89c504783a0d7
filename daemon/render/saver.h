/* The screen saver: a sweep that turns every pixel on and then off, against burn-in. */
#ifndef LCDMUX_RENDER_SAVER_H
#define LCDMUX_RENDER_SAVER_H

#include "proto/base/msec.h"
#include "text/canvas.h"

/* Start with { 0 }. */
struct saver {
	struct frame page; /* as last seen */
	msec still_since;
	int step; /* of the sweep, from 1; 0 while there is none */
	msec step_started;
};

/* Call with every frame. Once its cells have stood still for `wait`, draws the sweep over them,
 * if allowed. Returns when to call again, or NEVER. */
msec saver_apply(struct saver *saver, msec wait, bool allowed, msec now, struct frame *frame);

#endif
