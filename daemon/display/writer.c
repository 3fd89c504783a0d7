#include "display/writer.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "display/lock.h"
#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"

enum { STACK_BYTES = 256 * 1024, MAX_KEY_CHANGES = 32 };

#define STOP_TIMEOUT (2 * SECOND)

struct writer {
	int event_fd, panel_lock_fd;
	pthread_t thread;
	struct refresher *refresher; /* the thread's alone; NULL if virtual */

	pthread_mutex_t lock; /* guards the rest, and is never held on the bus */
	pthread_cond_t changed;
	struct frame frame;
	bool frame_waiting;
	struct panel_health health;
	unsigned key_changes[MAX_KEY_CHANGES];
	size_t key_change_count;
	bool stopping, stopped;
	bool abandoned; /* writer_stop() gave up waiting, so the thread frees the writer */
};

static void free_writer(struct writer *writer)
{
	refresher_free(writer->refresher);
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

/* With the lock held. */
static void publish(struct writer *writer, const struct panel_health *health)
{
	const struct panel_health *before = &writer->health;

	if (health->keys != before->keys) {
		/* If nobody listens, at least the last state is right. */
		writer->key_change_count -= writer->key_change_count == MAX_KEY_CHANGES;
		writer->key_changes[writer->key_change_count++] = health->keys;
	}
	if (health->keys != before->keys || health->faulty != before->faulty ||
	    health->light_faulty != before->light_faulty)
		eventfd_write(writer->event_fd, 1);
	writer->health = *health;
}

/* With the lock held, which it lets go of meanwhile. Returns when there is more to do. */
static msec work(struct writer *writer)
{
	if (writer->frame_waiting)
		refresher_take_frame(writer->refresher, &writer->frame, writer->stopping);
	writer->frame_waiting = false;
	pthread_mutex_unlock(&writer->lock);
	msec due = refresher_run(writer->refresher, clock_mono());

	pthread_mutex_lock(&writer->lock);
	publish(writer, refresher_health(writer->refresher));
	return due;
}

static void *run(void *argument)
{
	struct writer *writer = argument;
	msec due = NEVER;

	pthread_mutex_lock(&writer->lock);
	while (!writer->stopping) {
		/* New frames do not hurry a retry. */
		if ((writer->frame_waiting && !writer->health.faulty) || !await_change(writer, due))
			due = work(writer);
	}
	if (writer->frame_waiting && !writer->abandoned)
		work(writer);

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

	writer->panel_lock_fd = panel_lock(settings, error);
	if (writer->panel_lock_fd < 0)
		return false;
	writer->refresher = refresher_new(settings);
	int cause = start_thread(writer);

	if (cause == 0)
		return true;
	close(writer->panel_lock_fd);
	return refuse_start(cause, error);
}

struct writer *writer_start(const struct panel_settings *settings, struct error *error)
{
	struct writer *writer = xcalloc(1, sizeof(*writer));
	pthread_condattr_t monotonic;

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

bool writer_take_keys(struct writer *writer, unsigned *keys)
{
	pthread_mutex_lock(&writer->lock);
	bool any = writer->key_change_count > 0;

	if (any) {
		*keys = writer->key_changes[0];
		memmove(writer->key_changes, writer->key_changes + 1,
			--writer->key_change_count * sizeof(*keys));
	}
	pthread_mutex_unlock(&writer->lock);
	return any;
}

struct panel_health writer_health(struct writer *writer)
{
	pthread_mutex_lock(&writer->lock);
	struct panel_health health = writer->health;

	pthread_mutex_unlock(&writer->lock);
	return health;
}

void log_health_change(const struct panel_health *before, const struct panel_health *now)
{
	/* By the count, because a brief fault can be over before a busy loop looks. */
	bool new_fault = now->faults != before->faults;

	if (new_fault)
		log_error("panel fault: %s", now->fault.text);
	if (!now->faulty && (new_fault || before->faulty))
		log_info("the panel is back");
	if (now->light_faulty && !before->light_faulty)
		log_warning("light fault: %s", now->light_fault.text);
	if (!now->light_faulty && before->light_faulty)
		log_info("the light is back");
}

/* Returns false if the thread is stuck in the kernel, where nothing can interrupt it. The writer
 * is then no longer ours. */
static bool stop_thread(struct writer *writer)
{
	msec deadline = clock_mono() + STOP_TIMEOUT;
	pthread_t thread = writer->thread;

	pthread_mutex_lock(&writer->lock);
	writer->stopping = true;
	pthread_cond_broadcast(&writer->changed);
	while (!writer->stopped && await_change(writer, deadline))
		continue;
	bool stopped = writer->stopped;

	writer->abandoned = !stopped;
	close(writer->panel_lock_fd);
	pthread_mutex_unlock(&writer->lock);
	if (stopped)
		pthread_join(thread, NULL);
	else
		pthread_detach(thread);
	return stopped;
}

void writer_stop(struct writer *writer)
{
	if (writer && (!writer->refresher || stop_thread(writer)))
		free_writer(writer);
}
