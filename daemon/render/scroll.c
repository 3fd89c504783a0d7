#include "render/scroll.h"

#define REST SECOND

int scroll_offset(struct scroll *scroll, uint64_t words, int excess, msec step, msec now)
{
	if (excess <= 0) {
		*scroll = (struct scroll){ 0 };
		return 0;
	}
	if (!scroll->moving || scroll->words != words)
		*scroll = (struct scroll){ .moving = true, .words = words, .pass_started = now };

	msec pass = REST + (excess - 1) * step + REST;
	msec elapsed = now - scroll->pass_started;

	/* Counting from the start of the pass keeps a late wake-up from causing drift. */
	if (elapsed >= pass) {
		scroll->passed = true;
		elapsed %= pass;
		scroll->pass_started = now - elapsed;
	}

	msec offset = elapsed < REST ? 0 : earliest(1 + (elapsed - REST) / step, excess);

	scroll->next_move = scroll->pass_started + (offset == excess ? pass : REST + offset * step);
	return (int)offset;
}
