/* A one-shot timer on the event loop, set by deadlines on the monotonic clock. */
#pragma once

#include "proto/base/msec.h"

struct event_base;
struct timer;

/* For timer_free(), which accepts NULL and may be called from expired(). */
struct timer *timer_new(struct event_base *events, void (*expired)(void *owner), void *owner);
void timer_free(struct timer *timer);

/* NEVER stops it. A deadline in the past expires on the loop's next turn. */
void timer_set(struct timer *timer, msec deadline);

/* Like timer_set(), but never makes the timer expire later. */
void timer_set_if_sooner(struct timer *timer, msec deadline);
