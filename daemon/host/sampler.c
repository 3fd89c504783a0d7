#include "host/sampler.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/job.h"
#include "host/samples.h"
#include "host/timer.h"
#include "proto/base/alloc.h"

#define INTERVAL (5 * SECOND)
#define SHORTEST_INTERVAL (2 * SECOND)
#define LONGEST_READING (4 * SECOND)
/* So that a page which takes turns with others has its figures as soon as it returns. */
#define KEEP_AFTER_LAST_USE (2 * MINUTE)

/* Each may hold a thread for as long as its disk is dead. */
#define MAX_MOUNTS 16
#define TOO_MANY_MOUNTS "this is past the limit of 16 disks; remove one"

static const struct reader {
	void (*read)(struct sample *sample);
	int index; /* in the sample's facts */
} readers[FACT_COUNT] = {
	[FACT_CPU] = { sample_cpu, 0 },		[FACT_NET_IN] = { sample_traffic, 0 },
	[FACT_NET_OUT] = { sample_traffic, 1 }, [FACT_SSID] = { sample_wifi, 0 },
	[FACT_WIFI] = { sample_wifi, 1 },	[FACT_UNDERVOLTAGE] = { sample_undervoltage, 0 },
	[FACT_FAN] = { sample_fan, 0 },		[FACT_MOUNT] = { sample_mount, 0 },
};

/* One reading that is being repeated. */
struct probe {
	LIST_ENTRY(probe) link;
	struct sampler *sampler;
	void (*read)(struct sample *sample);
	struct job *job;
	struct sample sample; /* the thread's, while there is a job; its path never changes */
	struct fact facts[2];
	msec started, used;
};

static void set_facts(struct probe *probe, struct fact fact)
{
	probe->facts[0] = probe->facts[1] = fact;
}

static void take_sample(void *argument)
{
	struct probe *probe = argument;

	memset(probe->sample.facts, 0, sizeof probe->sample.facts);
	probe->read(&probe->sample);
}

static void on_sampled(void *argument)
{
	struct probe *probe = argument;

	probe->job = NULL;
	memcpy(probe->facts, probe->sample.facts, sizeof probe->facts);
	probe->sampler->sampled(probe->sampler->owner);
}

static void start_reading(struct probe *probe, msec now)
{
	struct error unused;

	probe->started = now;
	probe->job = job_start(probe->sampler->events, take_sample, on_sampled, probe, &unused);
	if (!probe->job)
		set_facts(probe, (struct fact){ .cause = "no thread can be started to read it; "
							 "raise the limits on files and tasks" });
}

static void free_probe(void *argument)
{
	struct probe *probe = argument;

	free(probe->sample.path);
	free(probe);
}

static void remove_probe(struct probe *probe)
{
	probe->sampler->mount_count -= probe->sample.path != NULL;
	LIST_REMOVE(probe, link);
	if (probe->job)
		job_abandon(probe->job, free_probe);
	else
		free_probe(probe);
}

/* On the wall clock's grid, to share wake-ups with other facts and with a clock on the screen. */
static void schedule(struct sampler *sampler)
{
	struct instant now = clock_now();

	timer_set_if_sooner(sampler->timer, now.mono + INTERVAL - now.wall % INTERVAL);
}

/* A probe whose reading hangs is kept, so that asking again cannot pile up threads. */
static void on_timer(void *owner)
{
	struct sampler *sampler = owner;
	msec now = clock_mono();

	for (struct probe *probe = LIST_FIRST(&sampler->probes), *next; probe; probe = next) {
		next = LIST_NEXT(probe, link);
		if (probe->job && now - probe->started >= LONGEST_READING)
			set_facts(probe, (struct fact){ .cause = "it does not answer" });
		else if (!probe->job && now - probe->used >= KEEP_AFTER_LAST_USE)
			remove_probe(probe);
		else if (!probe->job && now - probe->started >= SHORTEST_INTERVAL)
			start_reading(probe, now);
		else
			continue;
		sampler->sampled(sampler->owner);
	}
	if (!LIST_EMPTY(&sampler->probes))
		schedule(sampler);
}

static struct probe *add_probe(struct sampler *sampler, const struct reader *reader,
			       const char *path, msec now)
{
	struct probe *probe = xcalloc(1, sizeof *probe);

	probe->sampler = sampler;
	probe->read = reader->read;
	probe->sample.path = xstrdup_or_null(path);
	sampler->mount_count += path != NULL;
	LIST_INSERT_HEAD(&sampler->probes, probe, link);
	if (sampler->waits) {
		take_sample(probe);
		memcpy(probe->facts, probe->sample.facts, sizeof probe->facts);
		return probe;
	}
	set_facts(probe, (struct fact){ .is_pending = true, .cause = "it is being measured" });
	start_reading(probe, now);
	if (!sampler->timer)
		sampler->timer = timer_new(sampler->events, on_timer, sampler);
	schedule(sampler);
	return probe;
}

/* A path that has not been asked for in two rounds gives way, such as one that was half typed. */
static bool make_room_for_mount(struct sampler *sampler, msec now)
{
	if (sampler->mount_count < MAX_MOUNTS)
		return true;
	for (struct probe *probe = LIST_FIRST(&sampler->probes); probe;
	     probe = LIST_NEXT(probe, link)) {
		if (probe->sample.path && !probe->job && now - probe->used >= 2 * INTERVAL) {
			remove_probe(probe);
			return true;
		}
	}
	return false;
}

bool sampler_has(enum machine_fact which)
{
	return readers[which].read;
}

struct fact sampler_read(struct sampler *sampler, enum machine_fact which, const char *path,
			 msec now)
{
	const struct reader *reader = &readers[which];
	struct probe *probe;

	if (!sampler->events)
		return (struct fact){ .is_pending = true, .valid_until = NEVER };
	for (probe = LIST_FIRST(&sampler->probes); probe; probe = LIST_NEXT(probe, link))
		if (probe->read == reader->read && (!path || strcmp(probe->sample.path, path) == 0))
			break;
	if (!probe && path && !make_room_for_mount(sampler, now))
		return (struct fact){ .cause = TOO_MANY_MOUNTS, .valid_until = now + INTERVAL };
	if (!probe)
		probe = add_probe(sampler, reader, path, now);
	probe->used = now;

	struct fact fact = probe->facts[reader->index];

	fact.valid_until = NEVER;
	return fact;
}

void sampler_stop(struct sampler *sampler)
{
	for (struct probe *probe = LIST_FIRST(&sampler->probes), *next; probe; probe = next) {
		next = LIST_NEXT(probe, link);
		remove_probe(probe);
	}
	timer_free(sampler->timer);
	sampler->timer = NULL;
}

void sampler_wait_from_now(struct sampler *sampler)
{
	sampler_stop(sampler);
	sampler->waits = true;
}
