/* Tells systemd how the daemon is doing, and feeds its watchdog. */
#include <stdlib.h>

#include "host/clock.h"
#include "host/systemd.h"
#include "host/timer.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"

struct supervisor {
	struct hub *hub;
	struct observer observer;
	bool supervised;
	char *status; /* as last sent */
	struct timer *watchdog;
	msec watchdog_interval;
};

static void on_notice(void *owner, const struct notice *notice)
{
	struct supervisor *supervisor = owner;
	struct strbuf status = { 0 };

	if (notice->kind != NOTICE_COMPOSED || !supervisor->supervised)
		return;

	size_t screens = board_status(supervisor->hub->board).screens->count;

	hub_summarize_services(supervisor->hub, &status);
	strbuf_printf(&status, "%zu screen%s", screens, screens == 1 ? "" : "s");
	if (!same_text(supervisor->status, status.data))
		systemd_notify("STATUS", status.data);
	replace_text(&supervisor->status, strbuf_take(&status));
}

/* This shows only that the loop runs. A restart would bring back neither a panel nor a broker. */
static void feed_watchdog(void *owner)
{
	struct supervisor *supervisor = owner;

	systemd_notify("WATCHDOG", "1");
	timer_set(supervisor->watchdog, clock_mono() + supervisor->watchdog_interval);
}

static void *create(struct service_context context)
{
	struct supervisor *supervisor = xcalloc(1, sizeof *supervisor);

	supervisor->hub = context.hub;
	supervisor->supervised = systemd_is_listening();
	supervisor->observer = (struct observer){ .notify = on_notice, .owner = supervisor };
	supervisor->watchdog = timer_new(context.hub->events, feed_watchdog, supervisor);
	hub_add_observer(context.hub, &supervisor->observer);
	supervisor->watchdog_interval = systemd_watchdog_timeout() / 3;
	if (supervisor->watchdog_interval)
		timer_set(supervisor->watchdog, 0);
	return supervisor;
}

static void destroy(void *self)
{
	struct supervisor *supervisor = self;

	hub_remove_observer(supervisor->hub, &supervisor->observer);
	timer_free(supervisor->watchdog);
	free(supervisor->status);
	free(supervisor);
}

const struct service supervisor_service = {
	.name = "supervisor",
	.create = create,
	.destroy = destroy,
};
