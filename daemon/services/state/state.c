/* Keeps the state file: reads it at the start, and rewrites it when what it holds has changed. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/file.h"
#include "host/job.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "services/state/format.h"

/* To spare an SD card, a burst of changes shares one write, writes are about a second apart, and
 * variables and histories are saved hourly. A large file is written less often. */
#define WRITE_DELAY (SECOND / 4)
#define WRITE_INTERVAL (9 * SECOND / 10)
#define RETRY (10 * SECOND)
#define VALUE_WRITE_INTERVAL HOUR

enum { MAX_STATE_BYTES = 8 * MAX_VALUE_MEMORY, BYTES_PER_MSEC = 256 };

struct state {
	struct hub *hub;
	struct observer observer;
	struct timer *timer;
	char *path; /* NULL if nothing is saved */
	msec not_before;
	bool must_save, failing, warned_of_keep;

	/* As of the last write, or else of the start. */
	uint64_t digest, variables_stamp;
	msec saved_at;

	/* fsync() can take seconds. While the job runs, `writing` and `failure` are its own. */
	struct job *job;
	char *writing;
	int failure;
};

static struct state_moment this_moment(void)
{
	struct state_moment moment = { .now = clock_now(), .uptime = clock_uptime() };

	host_read_line("/proc/sys/kernel/random/boot_id", moment.boot_id, sizeof moment.boot_id);
	return moment;
}

static void note_as_saved(struct state *state)
{
	state->digest = state_digest(state->hub->board);
	state->variables_stamp = store_variables_stamp(board_store(state->hub->board));
	state->saved_at = clock_mono();
	state->must_save = false;
}

/* Every write holds everything, so that the services' parts always agree with the board's. */
static void encode(struct state *state, bool stopping)
{
	json_t *services = allocated(json_object());
	struct state_moment moment = this_moment();

	hub_save_services(state->hub, stopping, services);
	state->writing = state_encode(state->hub->board, services, &moment, stopping);
	note_as_saved(state);
}

static void write_file(void *owner)
{
	struct state *state = owner;

	state->failure = file_replace(state->path, state->writing, strlen(state->writing));
}

static void on_written(void *owner)
{
	struct state *state = owner;

	if (state->failure && !state->failing)
		log_error("cannot save %s: %s; check that its folder exists, is writable and has "
			  "room",
			  state->path, strerror(state->failure));
	else if (!state->failure && state->failing)
		log_info("%s is saved again", state->path);
	state->failing = state->failure;
	if (state->failing) {
		state->must_save = true;
		state->not_before = clock_mono() + RETRY;
	}
	replace_text(&state->writing, NULL);
	state->job = NULL;
	timer_set(state->timer, state->not_before); /* for what has changed in the meantime */
}

static msec values_due(const struct state *state)
{
	const struct store *store = board_store(state->hub->board);

	if (store_variables_stamp(store) == state->variables_stamp && !store_has_histories(store))
		return NEVER;
	return latest(state->saved_at + VALUE_WRITE_INTERVAL, state->not_before);
}

static void save_if_changed(void *owner)
{
	struct state *state = owner;
	struct error error;

	if (state->job)
		return;
	if (!state->must_save && clock_mono() < values_due(state) &&
	    state_digest(state->hub->board) == state->digest) {
		timer_set(state->timer, values_due(state));
		return;
	}
	encode(state, false);
	state->not_before = clock_mono() +
			    latest(WRITE_INTERVAL, (msec)(strlen(state->writing) / BYTES_PER_MSEC));
	state->job = job_start(state->hub->events, write_file, on_written, state, &error);
	if (!state->job) {
		write_file(state);
		on_written(state);
	}
}

static void warn_of_keep(struct state *state)
{
	const struct screen *screen;

	TAILQ_FOREACH(screen, &board_status(state->hub->board).screens->list, link) {
		if (screen->options.keep && !state->warned_of_keep) {
			log_warning("screen %s cannot be kept; set state_file under [server]",
				    screen->name);
			state->warned_of_keep = true;
		}
	}
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct state *state = owner;

	if (!state->path) {
		if (notice->kind == NOTICE_STATE_CHANGED)
			warn_of_keep(state);
	} else if (notice->kind == NOTICE_COMPOSED) {
		timer_set_if_sooner(state->timer, values_due(state));
	} else if (notice->kind == NOTICE_STATE_CHANGED || notice->kind == NOTICE_MUST_SAVE) {
		state->must_save |= notice->kind == NOTICE_MUST_SAVE;
		timer_set_if_sooner(state->timer,
				    latest(clock_mono() + WRITE_DELAY, state->not_before));
	}
}

static void stop_saving(struct state *state, int failure)
{
	log_error("cannot use %s: %s; nothing is saved until that is put right and the daemon "
		  "restarted",
		  state->path, strerror(failure));
	replace_text(&state->path, NULL);
}

static void set_aside(struct state *state, enum state_outcome outcome, const struct error *error)
{
	const char *tag = outcome == STATE_NEWER ? "newer" : "damaged";
	AUTO_FREE char *new_path = NULL;
	int failure = file_set_aside(state->path, tag, &new_path);

	log_error("the state file %s is %s: %s%s%s", state->path, tag, error->text,
		  failure ? "" : "; it is set aside as ", failure ? "" : new_path);
	if (failure)
		stop_saving(state, failure);
}

static void restore(struct state *state, const struct strbuf *content)
{
	struct state_moment start = this_moment();
	struct state_reading reading =
		state_decode(strbuf_text(content), content->length, state->hub->board, &start);

	hub_restore_services(state->hub, reading.services, reading.downtime);
	json_decref(reading.services);
	note_as_saved(state);
	/* Without the session, so that a crash cannot bring a dismissed message back. */
	state->must_save = reading.has_session || reading.outcome != STATE_INTACT;
	if (reading.outcome != STATE_INTACT)
		set_aside(state, reading.outcome, &reading.error);
	if (state->path && state->must_save)
		timer_set(state->timer, start.now.mono + WRITE_DELAY);
}

static void load(struct state *state)
{
	AUTO(strbuf) content = { 0 };
	int failure = file_read(state->path, MAX_STATE_BYTES, &content);

	if (failure == 0)
		restore(state, &content);
	else if (failure == ENOENT)
		note_as_saved(state);
	else
		stop_saving(state, failure);
}

static void *create(struct service_context context)
{
	struct state *state = xcalloc(1, sizeof *state);

	state->hub = context.hub;
	state->observer = (struct observer){ .notify = on_notice, .owner = state };
	state->timer = timer_new(context.hub->events, save_if_changed, state);
	hub_add_observer(context.hub, &state->observer);
	return state;
}

static void configure(void *self, const struct config *before)
{
	struct state *state = self;
	const char *path = state->hub->config->server.state_file;
	const char *old_path = before ? before->server.state_file : NULL;

	if (before && strcmp(path ? path : "", old_path ? old_path : "") != 0)
		log_warning("a change of state_file takes effect at the next start");
	if (!before && path) {
		state->path = xstrdup(path);
		load(state);
	}
}

static void stop(void *self)
{
	struct state *state = self;

	if (state->job)
		job_finish(state->job);
	if (!state->path)
		return;
	encode(state, true);
	state->failing = false;
	write_file(state);
	on_written(state);
}

static void destroy(void *self)
{
	struct state *state = self;

	hub_remove_observer(state->hub, &state->observer);
	timer_free(state->timer);
	free(state->path);
	free(state);
}

const struct service state_service = {
	.name = "state",
	.create = create,
	.configure = configure,
	.stop = stop,
	.destroy = destroy,
};
