#include "render/widget_motion.h"

static int offset_at(struct motion motion, ticks now)
{
	int64_t pass = (int64_t)motion.travel + 1 + motion.rest;
	int64_t cycle = motion.path == MOTION_BOUNCE ? 2 * pass : pass;
	int64_t steps = motion.speed > 0 ? now / motion.speed : now % cycle * -motion.speed;
	int moved = (int)earliest(steps % pass, motion.travel);

	return steps % cycle < pass ? moved : motion.travel - moved;
}

int motion_offset(struct motion motion, ticks now, ticks *next_move)
{
	if (motion.speed == 0 || motion.travel <= 0)
		return 0;

	int offset = offset_at(motion, now);
	ticks step = motion.speed > 0 ? motion.speed : 1;
	ticks at = now - now % step;

	/* What stays put for longer than a rest takes strides of whole cycles, and never moves. */
	for (int tries = motion.rest + 2; tries > 0; tries--) {
		at += step;
		if (offset_at(motion, at) != offset) {
			*next_move = earliest(*next_move, at);
			break;
		}
	}
	return offset;
}
