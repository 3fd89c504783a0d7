#include "display/writer.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "display/claim.h"
#include "display/panel.h"
#include "host/clock.h"
#include "proto/base/alloc.h"

enum { STACK_BYTES = 256 * 1024 };

#define FIRST_RETRY ((msec)100)
#define SLOWEST_RETRY (2 * SECOND)
#define STOP_PATIENCE (2 * SECOND)

struct writer {
	int event_fd, claim_fd;
	pthread_t thread;
	msec heal;
	struct panel *panel; /* the thread's alone; NULL if virtual */

	pthread_mutex_t lock; /* guards the rest, and is never held on the bus */
	pthread_cond_t changed;
	struct frame frame;
	bool frame_waiting;
	struct panel_health health;
	bool stopping, stopped;
	bool abandoned; /* writer_stop() gave up waiting, so the thread frees the writer */
};

/* When the thread acts without a new frame: to heal a healthy panel, or retry a faulty one. */
struct schedule {
	msec due;
	msec retry_delay;
	bool painted; /* the last attempt succeeded */
};

static void free_writer(struct writer *writer)
{
	panel_free(writer->panel);
	if (writer->event_fd >= 0)
		close(writer->event_fd);
	pthread_cond_destroy(&writer->changed);
	pthread_mutex_destroy(&writer->lock);
	free(writer);
}

/* With the lock held. Returns false once the deadline has come. */
static bool await_change(struct writer *writer, msec deadline)
{
	if (deadline == NEVER)
		return pthread_cond_wait(&writer->changed, &writer->lock) == 0;

	struct timespec until = { (time_t)(deadline / SECOND),
				  (long)(deadline % SECOND) * 1000000 };

	return pthread_cond_timedwait(&writer->changed, &writer->lock, &until) == 0;
}

/* With the lock held. fault is NULL after a success. */
static void report(struct writer *writer, const struct error *fault)
{
	struct panel_health *health = &writer->health;

	if (health->faulty != (fault != NULL)) {
		health->faults += fault != NULL;
		eventfd_write(writer->event_fd, 1);
	}
	health->faulty = fault != NULL;
	if (fault)
		health->fault = *fault;
	health->bytes = panel_bytes_sent(writer->panel);
}

/* With the lock held, which it lets go of meanwhile. */
static void paint(struct writer *writer, struct schedule *schedule)
{
	struct frame frame = writer->frame;
	msec started = clock_mono();
	bool from_scratch = !schedule->painted;
	bool healing = !from_scratch && !writer->stopping && started >= schedule->due;
	struct error error;

	writer->frame_waiting = false;
	pthread_mutex_unlock(&writer->lock);
	bool ok = healing ? panel_heal(writer->panel, &frame, &error)
			  : panel_show(writer->panel, &frame, &error);
	pthread_mutex_lock(&writer->lock);

	report(writer, ok ? NULL : &error);
	if (ok && panel_is_healing(writer->panel))
		return; /* the next step is due at once */
	writer->health.heals += ok && healing;
	/* Counted from the start, so that a call that hung does not add to the delay. */
	if (!ok) {
		schedule->painted = false;
		schedule->due = started + schedule->retry_delay;
		schedule->retry_delay = earliest(2 * schedule->retry_delay, SLOWEST_RETRY);
	} else if (healing || from_scratch) {
		*schedule = (struct schedule){ after(started, writer->heal), FIRST_RETRY, true };
	}
}

static void *run(void *argument)
{
	struct writer *writer = argument;
	struct schedule schedule = { NEVER, FIRST_RETRY, false };

	pthread_mutex_lock(&writer->lock);
	while (!writer->stopping) {
		/* New frames do not hurry a retry. */
		if ((writer->frame_waiting && !writer->health.faulty) ||
		    !await_change(writer, schedule.due))
			paint(writer, &schedule);
	}
	if (writer->frame_waiting && !writer->abandoned)
		paint(writer, &schedule);

	bool abandoned = writer->abandoned;

	writer->stopped = true;
	pthread_cond_broadcast(&writer->changed);
	pthread_mutex_unlock(&writer->lock);
	if (abandoned)
		free_writer(writer);
	return NULL;
}

/* Returns 0 or an errno. A thread inherits its signal mask. */
static int start_thread(struct writer *writer)
{
	pthread_attr_t attributes;
	sigset_t all, before;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int cause = pthread_create(&writer->thread, &attributes, run, writer);

	pthread_sigmask(SIG_SETMASK, &before, NULL);
	pthread_attr_destroy(&attributes);
	return cause;
}

static bool refuse_start(int cause, struct error *error)
{
	return refuse_as(error, ERROR_FULL,
			 "cannot start the panel's thread: %s; raise the limits on tasks and files",
			 strerror(cause));
}

static bool start(struct writer *writer, const struct panel_settings *settings, struct error *error)
{
	writer->event_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (writer->event_fd < 0)
		return refuse_start(errno, error);
	if (settings->interface == INTERFACE_VIRTUAL)
		return true;

	writer->claim_fd = claim_panel(settings, error);
	if (writer->claim_fd < 0)
		return false;
	writer->panel = panel_new(settings);
	int cause = start_thread(writer);

	if (cause == 0)
		return true;
	close(writer->claim_fd);
	return refuse_start(cause, error);
}

struct writer *writer_start(const struct panel_settings *settings, struct error *error)
{
	struct writer *writer = xcalloc(1, sizeof(*writer));
	pthread_condattr_t monotonic;

	writer->heal = settings->heal;
	pthread_mutex_init(&writer->lock, NULL);
	pthread_condattr_init(&monotonic);
	pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
	pthread_cond_init(&writer->changed, &monotonic);
	pthread_condattr_destroy(&monotonic);
	if (start(writer, settings, error))
		return writer;
	free_writer(writer);
	return NULL;
}

void writer_show(struct writer *writer, const struct frame *frame)
{
	pthread_mutex_lock(&writer->lock);
	writer->frame = *frame;
	writer->frame_waiting = true;
	pthread_mutex_unlock(&writer->lock);
	pthread_cond_broadcast(&writer->changed);
}

int writer_event_fd(const struct writer *writer)
{
	return writer->event_fd;
}

struct panel_health writer_take_event(struct writer *writer)
{
	eventfd_t events;

	eventfd_read(writer->event_fd, &events);
	return writer_health(writer);
}

struct panel_health writer_health(struct writer *writer)
{
	pthread_mutex_lock(&writer->lock);
	struct panel_health health = writer->health;

	pthread_mutex_unlock(&writer->lock);
	return health;
}

/* Returns false if the thread is stuck in the kernel, where nothing can interrupt it. The writer
 * is then no longer ours. */
static bool stop_thread(struct writer *writer)
{
	msec deadline = clock_mono() + STOP_PATIENCE;
	pthread_t thread = writer->thread;

	pthread_mutex_lock(&writer->lock);
	writer->stopping = true;
	pthread_cond_broadcast(&writer->changed);
	while (!writer->stopped && await_change(writer, deadline))
		continue;
	bool stopped = writer->stopped;

	writer->abandoned = !stopped;
	close(writer->claim_fd);
	pthread_mutex_unlock(&writer->lock);
	if (stopped)
		pthread_join(thread, NULL);
	else
		pthread_detach(thread);
	return stopped;
}

void writer_stop(struct writer *writer)
{
	if (writer && (!writer->panel || stop_thread(writer)))
		free_writer(writer);
}
