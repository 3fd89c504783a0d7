/* How long one sender may run lines before the loop gets on with the others. */
#ifndef LCDMUX_NET_TURN_H
#define LCDMUX_NET_TURN_H

#include <stdbool.h>

#include "host/clock.h"

/* A turn ends after both: long enough that lines which arrive together are drawn together, and
 * short enough that a flood starves nobody. */
enum { TURN_LINES = 64, TURN_TIME = 20 };

struct turn {
	msec started;
	int lines;
};

static inline struct turn turn_start(void)
{
	return (struct turn){ .started = clock_mono() };
}

/* Call after each line. */
static inline bool turn_is_over(struct turn *turn)
{
	return ++turn->lines % TURN_LINES == 0 && clock_mono() - turn->started >= TURN_TIME;
}

#endif
