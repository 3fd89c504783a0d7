#include "services/actions/actions.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "services/actions/errand.h"

struct actions {
	struct hub *hub;
	struct errand *errands;
	size_t count;
	struct observer observer;
	struct timer *timer;
	uint64_t done, failed;
	struct error last_failure;
};

static struct errand *find(const struct actions *actions, const char *name)
{
	for (size_t i = 0; i < actions->count; i++)
		if (strcmp(actions->errands[i].plan->name, name) == 0)
			return &actions->errands[i];
	return NULL;
}

static bool run(struct actions *actions, struct errand *errand, const char *value,
		struct error *error)
{
	bool ok = errand_run(errand, value, actions->hub, error);

	actions->done += ok;
	actions->failed += !ok;
	if (!ok)
		actions->last_failure = *error;
	return ok;
}

/* An action falls due when its connection comes up, each time: a keep-alive must not wait. */
static void schedule(struct actions *actions)
{
	msec next = NEVER;

	for (struct errand *errand = actions->errands; errand < actions->errands + actions->count;
	     errand++) {
		if (errand->plan->every == NEVER || !errand_can_be_sent(errand, actions->hub))
			errand->due = NEVER;
		else if (errand->due == NEVER)
			errand->due = clock_mono();
		next = earliest(next, errand->due);
	}
	if (next != NEVER)
		timer_hasten(actions->timer, next);
}

static void run_due(void *owner)
{
	struct actions *actions = owner;
	msec now = clock_mono();

	for (size_t i = 0; i < actions->count; i++) {
		struct errand *errand = &actions->errands[i];
		struct error error, before = actions->last_failure;

		if (errand->due > now)
			continue;
		/* Runs that a stall has missed are not made up for. */
		errand->due = now + errand->plan->every - (now - errand->due) % errand->plan->every;
		if (!run(actions, errand, NULL, &error) && strcmp(error.text, before.text) != 0)
			log_warning("%s", error.text);
	}
	schedule(actions);
}

static void notify(void *owner, const struct notice *notice)
{
	const struct actions *actions = owner;

	if (notice->kind == NOTICE_SETTLED && actions->count)
		schedule(owner);
}

static json_t *answer(void *self, const json_t *arguments, struct error *error)
{
	struct actions *actions = self;
	const char *name = json_string_value(json_object_get(arguments, "name"));
	const char *value = json_string_value(json_object_get(arguments, "value"));
	struct errand *errand = find(actions, name);
	struct suggestion suggestion = { .typed = name };

	if (errand)
		return run(actions, errand, value, error) ? json_true() : NULL;
	for (size_t i = 0; i < actions->count; i++)
		suggestion_offer(&suggestion, actions->errands[i].plan->name);
	if (suggestion.best)
		error_format(error, ERROR_NOT_FOUND, "no action \"%s\"; did you mean \"%s\"?", name,
			     suggestion.best);
	else
		error_format(error, ERROR_NOT_FOUND,
			     "no action \"%s\"; add [action %s] to the configuration", name, name);
	return NULL;
}

static void *create(struct service_context context)
{
	struct actions *actions = xcalloc(1, sizeof *actions);

	actions->hub = context.hub;
	actions->timer = timer_new(context.hub->events, run_due, actions);
	actions->observer = (struct observer){ .notify = notify, .owner = actions };
	hub_add_observer(context.hub, &actions->observer);
	return actions;
}

static void free_errands(struct actions *actions)
{
	for (size_t i = 0; i < actions->count; i++)
		errand_free(&actions->errands[i], actions->hub);
	free(actions->errands);
}

/* An action keeps its place in time, so that reloads neither repeat it nor put it off. */
static void configure(void *self, const struct config *before)
{
	struct actions *actions = self;
	const struct board_settings *settings = &actions->hub->config->board;
	struct errand *errands = xcalloc(settings->action_count, sizeof *errands);

	(void)before;
	for (size_t i = 0; i < settings->action_count; i++) {
		const struct errand *old = find(actions, settings->actions[i].name);

		errand_make(&errands[i], &settings->actions[i], actions->hub);
		if (old && old->plan->every == errands[i].plan->every)
			errands[i].due = old->due;
	}
	free_errands(actions);
	actions->errands = errands;
	actions->count = settings->action_count;
	schedule(actions);
}

static void report(const void *self, json_t *status)
{
	const struct actions *actions = self;

	if (!actions->count)
		return;
	report_count(status, "actions_done", actions->done);
	report_count(status, "actions_failed", actions->failed);
	report_text(status, "action_problem", actions->last_failure.text);
}

static void destroy(void *self)
{
	struct actions *actions = self;

	hub_remove_observer(actions->hub, &actions->observer);
	timer_free(actions->timer);
	free_errands(actions);
	free(actions);
}

const struct service actions_service = {
	.name = "actions",
	.create = create,
	.configure = configure,
	.destroy = destroy,
	.report = report,
	.answers = { [REQUEST_ACTION] = answer },
};
