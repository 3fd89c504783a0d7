/* Runs the [action] sections: when asked, and on their timers. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/commands.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "services/actions/compiled_action.h"

struct actions {
	struct hub *hub;
	struct compiled_action *items;
	size_t count;
	struct observer observer;
	struct timer *timer;
	uint64_t done, failed;
	struct error last_failure;
};

static struct compiled_action *find(const struct actions *actions, const char *name)
{
	for (size_t i = 0; i < actions->count; i++)
		if (strcmp(actions->items[i].spec->name, name) == 0)
			return &actions->items[i];
	return NULL;
}

static void count(struct actions *actions, const struct error *error)
{
	actions->done += !error;
	actions->failed += error != NULL;
	if (error)
		actions->last_failure = *error;
}

static void on_completed(void *owner, const struct error *error)
{
	struct actions *actions = owner;

	count(actions, error);
	if (error)
		hub_show_failure(actions->hub, error);
}

static bool run(struct actions *actions, struct compiled_action *action, const char *value,
		struct error *error)
{
	bool started = action_start(action, value, actions->hub,
				    (struct completion){ on_completed, actions }, error);

	if (!started)
		count(actions, error);
	return started;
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
		struct error error, before = actions->last_failure;

		if (action->due > now)
			continue;
		/* Runs that a stall has missed are not made up for. */
		action->due = now + action->spec->every - (now - action->due) % action->spec->every;
		if (!run(actions, action, NULL, &error) && strcmp(error.text, before.text) != 0)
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

static bool run_named(void *self, const char *name, const char *value, struct error *error)
{
	struct actions *actions = self;
	struct compiled_action *action = find(actions, name);
	struct suggestion suggestion = { .typed = name };

	if (action)
		return run(actions, action, value, error);
	for (size_t i = 0; i < actions->count; i++)
		suggestion_offer(&suggestion, actions->items[i].spec->name);
	if (suggestion.best)
		return refuse_as(error, ERROR_NOT_FOUND, "no action \"%s\"; did you mean \"%s\"?",
				 name, suggestion.best);
	return refuse_as(error, ERROR_NOT_FOUND,
			 "no action \"%s\"; add [action %s] to the configuration", name, name);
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
