/* Keeps the facts of host/samples.h current, without ever blocking the loop. Asking for one starts
 * its readings, each on a thread, and they end when nothing has asked for a while. */
#pragma once

#include <stddef.h>
#include <sys/queue.h>

#include "proto/base/machine.h"

struct event_base;

/* Start with { 0 }, with which every fact stays pending, and nothing is read. */
struct sampler {
	/* For a daemon: its loop, and what to call after each reading. */
	struct event_base *events;
	void (*sampled)(void *owner);
	void *owner;

	/* The sampler's own. */
	bool waits;
	LIST_HEAD(, probe) probes;
	size_t mount_count;
	struct timer *timer;
};

/* Whether the fact is one of those that are sampled. */
bool sampler_has(enum machine_fact which);

/* The last reading, or a pending fact before the first. Copies the path. */
struct fact sampler_read(struct sampler *sampler, enum machine_fact which, const char *path,
			 msec now);

/* For a program whose loop never runs: from now on, sampler_read() waits for a first reading. */
void sampler_wait_from_now(struct sampler *sampler);

/* Frees what it holds, and does not wait for a reading that blocks. */
void sampler_stop(struct sampler *sampler);
