/* Numbers that move with the clock, and when what is made of them next changes. */
#include <math.h>

#include "template/number.h"
#include "template/value.h"

/* Rounding may make a wake-up a tick early, but never late. */
#define TICK_TOLERANCE 1e-3
#define MOST_TICKS 1e9

struct value value_seconds(const struct run *run, msec elapsed)
{
	msec fraction = (elapsed % SECOND + SECOND) % SECOND;
	msec seconds = (elapsed - fraction) / SECOND;

	return (struct value){ .kind = VALUE_NUMBER,
			       .number = (double)seconds,
			       .slope = 1,
			       .next_tick = run->evaluation->now.mono + SECOND - fraction };
}

struct value value_ticking_like(struct value value, const struct value *model)
{
	if (value.kind != VALUE_MISSING) {
		value.slope = model->slope;
		value.next_tick = model->next_tick;
	}
	return value;
}

static double grown_since_tick(const struct run *run, const struct value *value)
{
	return value->slope * (double)(run->evaluation->now.mono + SECOND - value->next_tick);
}

/* Rounded to microseconds, so that a difference that is constant is always the same double. */
double value_ahead_of(const struct run *run, const struct value *a, const struct value *b)
{
	double grown = (grown_since_tick(run, a) - grown_since_tick(run, b)) / SECOND;

	return round((a->number - b->number + grown) * 1e6) / 1e6 + 0.0;
}

void value_changes_at(struct run *run, const struct value *value, double bound)
{
	if (value->slope == 0)
		return;

	double ticks = (bound - value->number) / value->slope;

	if (ticks < -TICK_TOLERANCE || isinf(bound))
		return;
	ticks = fmin(fmax(ceil(ticks - TICK_TOLERANCE), 1), MOST_TICKS);
	run_changes_at(run, value->next_tick + ((msec)ticks - 1) * SECOND);
}

void value_changes_every(struct run *run, const struct value *value, double step, double offset)
{
	double below = floor((value->number - offset) / step) * step + offset;
	/* Only whole numbers are sure which side of a boundary they stand on. */
	bool exact =
		number_is_whole(value->slope) && number_is_whole(offset) && number_is_whole(step);

	if (value->slope < 0) {
		bool stays_on_it = exact && offset == 0 && number_is_whole(value->number);

		value_changes_at(run, value, stays_on_it ? below - 1 : below);
		return;
	}
	if (!exact)
		value_changes_at(run, value, below);
	value_changes_at(run, value, below + step);
}

struct value value_settle(struct run *run, struct value value)
{
	if (value.slope != 0)
		run_changes_at(run, value.next_tick);
	value.slope = 0;
	return value;
}
