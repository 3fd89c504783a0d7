/* A number over a window of time, in fixed memory. Each past sample is the mean of its span,
 * weighted by time; the newest is the number as it stands. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "proto/base/msec.h"
#include "template/pieces.h"

struct history {
	msec span;     /* of one sample */
	msec span_end; /* of the newest */
	float past[SPARK_SAMPLES - 1];
	float held; /* or NAN */
	msec held_since;
	double area;  /* under the number in this span, before held_since */
	msec covered; /* how much of that time had a number */
};

struct history history_start(msec window, msec now);

/* The number holds from now on; NAN for none. */
void history_record(struct history *history, double number, msec now);

/* Fills SPARK_SAMPLES, and returns when they next change unless another number is recorded. */
msec history_read(const struct history *history, msec now, float *samples);

/* When the oldest past span without a number began; NEVER if there is none. */
msec history_first_gap(const struct history *history, msec now);

/* Takes from the other history what this one lacks. Does nothing unless their spans coincide. */
void history_fill_gaps(struct history *history, struct history *other, msec now);

/* The history as it stands now, as a new reference:
 * { "left": milliseconds of the newest span, "past": [number or null, ...], "area", "covered" } */
json_t *history_save(const struct history *history, msec now);

/* Continues a history saved at that time, with no number since. False if it has the wrong shape. */
bool history_restore(json_t *saved, msec window, msec saved_at, struct history *out);
