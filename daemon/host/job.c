#include "host/job.h"

#include <errno.h>
#include <event2/event.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "proto/base/alloc.h"

#define INTERRUPT SIGUSR2

struct job {
	pthread_t thread;
	int finished_fd;
	struct event *finished;
	void (*work)(void *data);
	void (*done)(void *data);
	void *data;
	/* Set by the thread as it ends, and by job_abandon(). Whichever finds it set cleans up. */
	atomic_bool released;
};

static bool any_abandoned;

static void deliver_and_free(struct job *job)
{
	close(job->finished_fd);
	job->done(job->data);
	free(job);
}

static void *run(void *argument)
{
	struct job *job = argument;

	job->work(job->data);
	eventfd_write(job->finished_fd, 1);
	if (atomic_exchange(&job->released, true))
		deliver_and_free(job);
	return NULL;
}

static void on_finished(evutil_socket_t fd, short what, void *job)
{
	(void)fd, (void)what;
	job_finish(job);
}

static void do_nothing(int signal)
{
	(void)signal;
}

/* The thread inherits a mask that leaves every other signal to the loop. */
static int start_thread(struct job *job)
{
	struct sigaction without_restart = { .sa_handler = do_nothing };
	sigset_t blocked, before;

	sigaction(INTERRUPT, &without_restart, NULL);
	sigfillset(&blocked);
	sigdelset(&blocked, INTERRUPT);
	pthread_sigmask(SIG_SETMASK, &blocked, &before);

	int failure = pthread_create(&job->thread, NULL, run, job);

	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return failure;
}

struct job *job_start(struct event_base *events, void (*work)(void *data), void (*done)(void *data),
		      void *data, struct error *error)
{
	struct job *job = xcalloc(1, sizeof *job);

	job->work = work;
	job->done = done;
	job->data = data;
	job->finished_fd = eventfd(0, EFD_CLOEXEC);

	int failure = job->finished_fd < 0 ? errno : start_thread(job);

	if (failure) {
		error_format(error, ERROR_FULL,
			     "cannot start a thread: %s; raise the limits on files and tasks",
			     strerror(failure));
		if (job->finished_fd >= 0)
			close(job->finished_fd);
		free(job);
		return NULL;
	}
	job->finished = allocated(event_new(events, job->finished_fd, EV_READ, on_finished, job));
	event_add(job->finished, NULL);
	return job;
}

void job_interrupt(struct job *job)
{
	pthread_kill(job->thread, INTERRUPT);
}

void job_finish(struct job *job)
{
	pthread_join(job->thread, NULL);
	event_free(job->finished);
	deliver_and_free(job);
}

void job_abandon(struct job *job, void (*discard)(void *data))
{
	event_free(job->finished);
	any_abandoned = true;
	job->done = discard;
	job_interrupt(job);
	pthread_detach(job->thread);
	if (atomic_exchange(&job->released, true))
		deliver_and_free(job);
}

void job_exit(int status)
{
	if (!any_abandoned)
		exit(status);
	fflush(NULL);
	_exit(status);
}
