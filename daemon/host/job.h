/* Runs one blocking call, such as a name look-up or an fsync(), on a thread of its own. */
#pragma once

#include "proto/base/error.h"

struct event_base;
struct job;

/* Calls work() on a new thread, which alone may touch data meanwhile. Then calls done() on the
 * event loop, and frees the job. Returns NULL, having called neither, if no thread can be started.
 */
struct job *job_start(struct event_base *events, void (*work)(void *data), void (*done)(void *data),
		      void *data, struct error *error);

/* Makes the system call that work() is waiting in, if any, fail with EINTR. */
void job_interrupt(struct job *job);

/* Waits for work(), and calls done() now. */
void job_finish(struct job *job);

/* Gives up on the job without waiting. In place of done(), discard() gets the data, on either
 * thread, once work() has returned. */
void job_abandon(struct job *job, void (*discard)(void *data));

/* Ends the process. If a job was ever abandoned, its thread may still be inside a library, so the
 * libraries' exit handlers are skipped: OpenSSL's would free what that thread is using. */
_Noreturn void job_exit(int status);
