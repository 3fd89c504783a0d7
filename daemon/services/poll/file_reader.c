/* Reads a file on a thread, since even opening one can block for minutes. */
#include <errno.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>

#include "host/file.h"
#include "host/job.h"
#include "host/sandbox.h"
#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "services/poll/internal.h"

struct file_job {
	struct job *job;
	struct read_listener listener;
	char *path;

	/* The thread's, until it ends. */
	struct strbuf content;
	int failure;
	bool is_hidden;
};

static bool is_in_sysfs(const char *path)
{
	struct statfs system;

	return statfs(path, &system) == 0 && system.f_type == SYSFS_MAGIC;
}

static void read_on_thread(void *argument)
{
	struct file_job *self = argument;

	self->failure = file_read(self->path, MAX_PAYLOAD_BYTES, &self->content);
	/* The driver of a 1-Wire thermometer reports a failed conversion by giving no bytes. */
	if (!self->failure && !self->content.length && is_in_sysfs(self->path))
		self->failure = ENODATA;
	self->is_hidden =
		(self->failure == ENOENT || self->failure == EACCES) && sandbox_hides(self->path);
}

static void explain(int failure, struct error *error)
{
	if (failure == EINTR)
		error_format(error, ERROR_NOT_FOUND,
			     "the file gave no answer in %d s; check its device or disk",
			     READ_TIMEOUT_SECONDS);
	else if (failure == ENODATA)
		error_format(error, ERROR_NOT_FOUND,
			     "the driver gave no reading; check the sensor and its wires");
	else if (failure == EFBIG)
		error_format(error, ERROR_TOO_LONG,
			     "the file is past the limit of %d MiB; give a smaller one",
			     MAX_PAYLOAD_BYTES / (1024 * 1024));
	else
		error_format(error, ERROR_NOT_FOUND, "cannot read the file: %s; %s",
			     strerror(failure),
			     failure == EACCES	? "the service is not root, so let everyone read it"
			     : failure == EPERM ? "the service's sandbox denies it most devices"
						: "check the path, and its device or disk");
}

static void free_job(void *argument)
{
	struct file_job *self = argument;

	strbuf_free(&self->content);
	free(self->path);
	free(self);
}

static void on_finished(void *argument)
{
	struct file_job *self = argument;
	struct read_result result = { .payload = &self->content };
	struct error error;

	if (self->failure) {
		explain(self->failure, &error);
		result = (struct read_result){ .failure = self->is_hidden ? SANDBOX_HIDES_IT
									  : error.text };
	}
	self->listener.ended(self->listener.owner, result);
	free_job(self);
}

static void *start(struct event_base *events, const struct source_settings *settings,
		   struct read_listener listener, struct error *error)
{
	struct file_job *self = xcalloc(1, sizeof *self);

	self->listener = listener;
	self->path = xstrdup(settings->address);
	self->job = job_start(events, read_on_thread, on_finished, self, error);
	if (self->job)
		return self;
	free_job(self);
	return NULL;
}

/* A dead network disk ignores the interrupt. The read then goes on, so that no second thread is
 * started for the same file. */
static bool time_out(void *argument, struct error *error)
{
	struct file_job *self = argument;

	job_interrupt(self->job);
	explain(EINTR, error);
	return false;
}

static void cancel(void *argument)
{
	struct file_job *self = argument;

	job_abandon(self->job, free_job);
}

const struct reader file_reader = { start, time_out, cancel };
