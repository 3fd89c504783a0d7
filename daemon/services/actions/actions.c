/* Runs the [action] sections, when asked and on their timers, and counts how each run ends. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board/control.h"
#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "services/actions/compiled_action.h"
#include "store/entities.h"

struct actions {
	struct hub *hub;
	struct compiled_action *items;
	size_t count;
	struct observer observer;
	struct timer *timer;
	uint64_t done, failed, pending;
	struct error last_failure;
	struct throttle timer_failures;
};

/* A run that has not ended. It may outlast its action, which a reload can remove. */
struct pending_run {
	struct actions *actions;
	struct completion completion; /* done is NULL if the timer has started it */
	char name[MAX_ENTITY_ID_LENGTH + 1];
};

static struct compiled_action *find(const struct actions *actions, const char *name)
{
	for (size_t i = 0; i < actions->count; i++)
		if (strcmp(actions->items[i].spec->name, name) == 0)
			return &actions->items[i];
	return NULL;
}

/* Nobody waits at the panel for a timer's run. A failure that lasts is logged once. */
static void log_timer_outcome(struct actions *actions, const char *name, const struct error *error)
{
	struct compiled_action *action = find(actions, name);
	const char *logged = action ? action->logged_failure : NULL;

	if (error && (same_text(logged, error->text) ||
		      !throttle_allows(&actions->timer_failures, clock_mono())))
		return;
	if (error)
		log_warning("%s", error->text);
	if (action)
		replace_text(&action->logged_failure, error ? xstrdup(error->text) : NULL);
}

/* Every run ends here, exactly once. Frees it. */
static void end_run(struct pending_run *run, const struct error *error)
{
	struct actions *actions = run->actions;

	actions->pending--;
	actions->done += !error;
	actions->failed += error != NULL;
	if (error)
		actions->last_failure = *error;
	if (!run->completion.done)
		log_timer_outcome(actions, run->name, error);
	free(run);
}

static void on_completed(void *owner, const struct error *error)
{
	struct pending_run *run = owner;
	struct completion completion = run->completion;
	struct error named;

	if (error) {
		named = *error;
		action_name_failure(run->name, &named);
		error = &named;
	}
	end_run(run, error);
	if (completion.done)
		completion.done(completion.owner, error);
}

/* The entity is looked at again, since it may have gone while the user was choosing. */
static bool start_choice(struct hub *hub, const struct action_request *request,
			 struct completion completion, struct error *error)
{
	const struct entity_table *entities = &store_entities(board_store(hub->board))->table;

	if (request->refusal)
		error_format(error, ERROR_NOT_FOUND, "%s", request->refusal);
	else if (control_find_entity(entities, request->name, error) &&
		 hub_call(hub, request->call, completion, error))
		return true;
	action_name_failure(request->name, error);
	return false;
}

/* action is NULL for a request with a call or a refusal. */
static bool start_run(struct actions *actions, struct compiled_action *action,
		      const struct action_request *request, struct completion completion,
		      struct error *error)
{
	struct pending_run *run = xcalloc(1, sizeof *run);
	struct completion own = { on_completed, run };

	*run = (struct pending_run){ .actions = actions, .completion = completion };
	snprintf(run->name, sizeof run->name, "%s", request->name);
	actions->pending++;
	if (action ? action_start(action, request, actions->hub, own, error)
		   : start_choice(actions->hub, request, own, error))
		return true;
	end_run(run, error);
	return false;
}

/* An action falls due when its connection comes up, each time: a keep-alive must not wait. */
static void schedule(struct actions *actions)
{
	msec next = NEVER;

	for (struct compiled_action *action = actions->items;
	     action < actions->items + actions->count; action++) {
		if (action->spec->every == NEVER || !action_can_be_sent(action, actions->hub))
			action->due = NEVER;
		else if (action->due == NEVER)
			action->due = clock_mono();
		next = earliest(next, action->due);
	}
	if (next != NEVER)
		timer_set_if_sooner(actions->timer, next);
}

static void run_due(void *owner)
{
	struct actions *actions = owner;
	msec now = clock_mono();

	for (size_t i = 0; i < actions->count; i++) {
		struct compiled_action *action = &actions->items[i];
		struct action_request request = { .name = action->spec->name };
		struct error logged;

		if (action->due > now)
			continue;
		/* Runs that a stall has missed are not made up for. */
		action->due = now + action->spec->every - (now - action->due) % action->spec->every;
		start_run(actions, action, &request, (struct completion){ 0 }, &logged);
	}
	schedule(actions);
}

static void notify(void *owner, const struct notice *notice)
{
	const struct actions *actions = owner;

	if (notice->kind == NOTICE_COMPOSED && actions->count)
		schedule(owner);
}

static bool refuse_name(const struct actions *actions, const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; i < actions->count; i++)
		suggestion_offer(&suggestion, actions->items[i].spec->name);
	if (suggestion.best)
		return refuse_as(error, ERROR_NOT_FOUND, "no action \"%s\"; did you mean \"%s\"?",
				 name, suggestion.best);
	return refuse_as(error, ERROR_NOT_FOUND,
			 "no action \"%s\"; add [action %s] to the configuration", name, name);
}

static bool run_named(void *self, const struct action_request *request,
		      struct completion completion, struct error *error)
{
	struct compiled_action *action = find(self, request->name);

	if (request->call || request->refusal)
		return start_run(self, NULL, request, completion, error);
	if (!action)
		return refuse_name(self, request->name, error);

	AUTO_FREE char *copy = xstrdup(request->value ? request->value : "");
	const char *value = trim(copy);
	struct action_request trimmed = { request->name, *value ? value : NULL,
					  .by_person = request->by_person };

	return start_run(self, action, &trimmed, completion, error);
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

static void free_items(struct actions *actions)
{
	for (size_t i = 0; i < actions->count; i++)
		action_free(&actions->items[i], actions->hub);
	free(actions->items);
}

/* An action keeps its place in time, so that reloads neither repeat it nor put it off. */
static void configure(void *self, const struct config *before)
{
	struct actions *actions = self;
	const struct board_settings *settings = &actions->hub->config->board;
	struct compiled_action *items = xcalloc(settings->action_count, sizeof *items);

	(void)before;
	for (size_t i = 0; i < settings->action_count; i++) {
		const struct compiled_action *old = find(actions, settings->actions[i].name);

		action_compile(&items[i], &settings->actions[i], actions->hub);
		if (old && old->spec->every == items[i].spec->every)
			items[i].due = old->due;
	}
	free_items(actions);
	actions->items = items;
	actions->count = settings->action_count;
	schedule(actions);
}

static void report(const void *self, json_t *status)
{
	const struct actions *actions = self;

	if (!actions->count && !actions->hub->config->board.controls_entities)
		return;
	report_count(status, "actions_done", actions->done);
	report_count(status, "actions_failed", actions->failed);
	report_count(status, "actions_pending", actions->pending);
	report_text(status, "action_problem", actions->last_failure.text);
}

static void destroy(void *self)
{
	struct actions *actions = self;

	hub_remove_observer(actions->hub, &actions->observer);
	timer_free(actions->timer);
	free_items(actions);
	free(actions);
}

const struct service actions_service = {
	.name = "actions",
	.sections = { &action_section },
	.create = create,
	.configure = configure,
	.destroy = destroy,
	.report = report,
	.requests.run_action = run_named,
};
