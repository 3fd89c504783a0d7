#include "store/history.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"

enum { PAST = SPARK_SAMPLES - 1 };

struct history history_start(msec window, msec now)
{
	struct history history = { .span = latest(window / SPARK_SAMPLES, 1),
				   .held = NAN,
				   .held_since = now };

	history.span_end = now + history.span;
	for (size_t i = 0; i < PAST; i++)
		history.past[i] = NAN;
	return history;
}

static void hold_until(struct history *history, msec end)
{
	if (!isnan(history->held)) {
		history->area += history->held * (double)(end - history->held_since);
		history->covered += end - history->held_since;
	}
	history->held_since = end;
}

static float as_sample(double number)
{
	return fabs(number) <= FLT_MAX ? (float)number : NAN;
}

static float mean(const struct history *history)
{
	return history->covered ? as_sample(history->area / (double)history->covered) : NAN;
}

/* Spans are closed only when someone looks, so a steady number costs no wake-ups. */
static void catch_up(struct history *history, msec now)
{
	if (now >= history->span_end) {
		msec ended = 1 + (now - history->span_end) / history->span;
		size_t shift = (size_t)earliest(ended, PAST);

		hold_until(history, history->span_end);
		memmove(history->past, history->past + shift, (PAST - shift) * sizeof(float));
		for (size_t i = PAST - shift; i < PAST; i++)
			history->past[i] = history->held;
		if (ended <= PAST)
			history->past[PAST - shift] = mean(history);
		history->span_end += ended * history->span;
		history->held_since = history->span_end - history->span;
		history->area = 0;
		history->covered = 0;
	}
	hold_until(history, latest(now, history->held_since));
}

void history_record(struct history *history, double number, msec now)
{
	catch_up(history, now);
	history->held = as_sample(number);
}

static bool same_sample(float a, float b)
{
	return a == b || (isnan(a) && isnan(b));
}

msec history_read(const struct history *history, msec now, float *samples)
{
	struct history present = *history;

	catch_up(&present, now);
	memcpy(samples, present.past, sizeof present.past);
	samples[PAST] = present.held;

	bool flat = !present.covered || same_sample(mean(&present), present.held);

	for (size_t i = 0; i < PAST; i++)
		flat = flat && same_sample(samples[i], present.held);
	return flat ? NEVER : present.span_end;
}

msec history_first_gap(const struct history *history, msec now)
{
	struct history present = *history;

	catch_up(&present, now);
	for (size_t i = 0; i < PAST; i++)
		if (isnan(present.past[i]))
			return present.span_end - (msec)(SPARK_SAMPLES - i) * present.span;
	return NEVER;
}

void history_fill_gaps(struct history *history, struct history *other, msec now)
{
	catch_up(history, now);
	catch_up(other, now);
	if (history->span_end != other->span_end)
		return;
	for (size_t i = 0; i < PAST; i++)
		if (isnan(history->past[i]))
			history->past[i] = other->past[i];
	if (other->covered > history->covered) {
		history->area = other->area;
		history->covered = other->covered;
	}
}

json_t *history_save(const struct history *history, msec now)
{
	struct history present = *history;
	json_t *past = allocated(json_array());

	catch_up(&present, now);
	for (size_t i = 0; i < PAST; i++)
		json_array_append_new(past, isnan(present.past[i]) ? json_null()
								   : json_real(present.past[i]));
	return allocated(json_pack("{sIsosfsI}", "left", (json_int_t)(present.span_end - now),
				   "past", past, "area", present.area, "covered",
				   (json_int_t)present.covered));
}

bool history_restore(json_t *saved, msec window, msec saved_at, struct history *out)
{
	json_int_t left, covered;
	json_t *past;

	*out = history_start(window, saved_at);
	if (json_unpack(saved, "{sIsosFsI}", "left", &left, "past", &past, "area", &out->area,
			"covered", &covered) != 0 ||
	    json_array_size(past) != PAST || left < 1 || left > out->span || covered < 0 ||
	    covered > out->span)
		return false;
	out->span_end = saved_at + left;
	out->covered = covered;
	for (size_t i = 0; i < PAST; i++)
		if (json_is_number(json_array_get(past, i)))
			out->past[i] = as_sample(json_number_value(json_array_get(past, i)));
	return true;
}
