/* The screen saver, against burn-in. A display with pixels has its picture shifted a little now and
 * then. A character module cannot shift, and gets a sweep that turns every dot on and then off. */
#pragma once

#include "proto/base/msec.h"
#include "text/canvas.h"

enum saver_kind { SAVER_OFF, SAVER_SHIFT, SAVER_SWEEP };

/* Start with { 0 }. */
struct saver {
	enum saver_kind kind;
	int step; /* of the shift; or of the sweep, where 0 means none */
	msec step_started;
	int right, down; /* the shift, in pixels */
	struct {
		struct cell cell;
		msec since;
	} seen[MODULE_MAX_CELLS];
};

/* Call with every finished frame. With pixels, shifts the frame every `wait`. Otherwise, if
 * may_cover is set, draws the sweep over it once a cell that is not blank has been unchanged for
 * `wait`. Returns when to call again, or NEVER. */
msec saver_apply(struct saver *saver, msec wait, bool may_cover, msec now, struct frame *frame);
