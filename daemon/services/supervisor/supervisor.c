/* Tells systemd how the daemon is doing, and feeds its watchdog. */
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "host/clock.h"
#include "host/timer.h"
#include "hub/service.h"
#include "proto/base/alloc.h"

struct supervisor {
	struct hub *hub;
	struct observer observer;
	bool supervised;
	char *status; /* as last sent */
	struct timer *watchdog;
	msec watchdog_interval;
};

static void describe(const struct hub *hub, struct strbuf *out)
{
	size_t screens = board_status(hub->board).screens->count;

	hub_summarize_services(hub, out);
	strbuf_printf(out, "%zu screen%s", screens, screens == 1 ? "" : "s");
}

static void on_notice(void *owner, const struct notice *notice)
{
	struct supervisor *supervisor = owner;
	struct strbuf status = { 0 };

	if (notice->kind != NOTICE_COMPOSED || !supervisor->supervised)
		return;
	describe(supervisor->hub, &status);
	if (!supervisor->status || strcmp(supervisor->status, strbuf_text(&status)) != 0)
		sd_notifyf(false, "STATUS=%s", strbuf_text(&status));
	free(supervisor->status);
	supervisor->status = strbuf_take(&status);
}

/* It vouches for the loop alone: restarting would bring back neither a panel nor a broker. */
static void feed_watchdog(void *owner)
{
	struct supervisor *supervisor = owner;

	sd_notify(false, "WATCHDOG=1");
	timer_set(supervisor->watchdog, clock_mono() + supervisor->watchdog_interval);
}

static void *create(struct service_context context)
{
	struct supervisor *supervisor = xcalloc(1, sizeof *supervisor);
	uint64_t microseconds;

	supervisor->hub = context.hub;
	supervisor->supervised = getenv("NOTIFY_SOCKET");
	supervisor->observer = (struct observer){ .notify = on_notice, .owner = supervisor };
	supervisor->watchdog = timer_new(context.hub->events, feed_watchdog, supervisor);
	hub_add_observer(context.hub, &supervisor->observer);
	if (sd_watchdog_enabled(false, &microseconds) > 0) {
		supervisor->watchdog_interval = (msec)(microseconds / 1000 / 3);
		timer_set(supervisor->watchdog, 0);
	}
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
