/* The life of the daemon: start-up, the loop, reloads and the stop. */
#include <event2/event.h>
#include <malloc.h>
#include <signal.h>
#include <unistd.h>

#include "app/app.h"
#include "host/clock.h"
#include "host/log.h"
#include "host/systemd.h"
#include "net/peers.h"
#include "proto/base/alloc.h"
#include "services/table.h"

struct daemon {
	const struct flags *flags;
	struct hub *hub;
};

/* running is NULL at the start. */
static struct config *load_config(const struct flags *flags, const struct config *running,
				  struct error *error)
{
	AUTO(mistakes) mistakes = { 0 };
	struct config *config =
		running ? config_reload(flags->config, flags->instance, running, &mistakes)
			: config_load(flags->config, flags->instance, &mistakes);

	if (!config)
		error_format(error, ERROR_BAD_ARGUMENT, "%s", mistakes.items[0].text);
	mistakes_report(&mistakes);
	return config;
}

struct config *daemon_load_config(const struct flags *flags, struct error *error)
{
	return load_config(flags, NULL, error);
}

static void on_reload(evutil_socket_t signal, short what, void *argument)
{
	struct daemon *daemon = argument;
	struct error error;

	(void)signal, (void)what;
	systemd_notify("RELOADING", "1");

	struct config *fresh = load_config(daemon->flags, daemon->hub->config, &error);

	if (fresh && hub_claim_services(daemon->hub, fresh, false, &error)) {
		config_log_notes(fresh);
		hub_reload(daemon->hub, fresh);
		hub_note_failed_reload(daemon->hub, NULL);
		log_info("configuration reloaded");
	} else {
		hub_note_failed_reload(daemon->hub, error.text);
		hub_claim_services(daemon->hub, daemon->hub->config, true, &error);
		config_free(fresh);
		log_error("reload failed; the running configuration stays");
	}
	systemd_notify("READY", "1");
}

static void on_stop(evutil_socket_t signal, short what, void *events)
{
	(void)signal, (void)what;
	event_base_loopbreak(events);
}

/* A Raspberry Pi learns the time well after booting; a clock on the screen follows at once. */
static void on_clock_set(evutil_socket_t fd, short what, void *hub)
{
	(void)what;
	clock_rearm_jump_fd(fd);
	hub_touch(hub);
}

/* By default libevent reads a coarse clock, and would wake a few milliseconds early or late. */
static struct event_base *new_precise_loop(void)
{
	struct event_config *options = allocated(event_config_new());

	event_config_set_flag(options,
			      EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NO_CACHE_TIME);

	struct event_base *events = allocated(event_base_new_with_config(options));

	event_config_free(options);
	return events;
}

static bool serve(struct daemon *daemon)
{
	struct service_context context = { daemon->hub, peer_pool_new(daemon->hub) };
	struct error logged;

	for (size_t i = 0; service_at(i); i++)
		hub_start_service(context, service_at(i));

	bool started = hub_claim_services(daemon->hub, daemon->hub->config, false, &logged);

	if (started) {
		config_log_notes(daemon->hub->config);
		hub_configure_services(daemon->hub, NULL);
		malloc_trim(0); /* returns the memory that parsing has freed */
		systemd_notify("READY", "1");
		event_base_dispatch(daemon->hub->events);
		systemd_notify("STOPPING", "1");
	}
	hub_stop_services(daemon->hub);
	peer_pool_free(context.peers);
	return started;
}

bool daemon_run(const struct flags *flags, struct config *config)
{
	struct event_base *events = new_precise_loop();
	struct daemon daemon = { .flags = flags, .hub = hub_new(events, config) };
	int clock_fd = clock_open_jump_fd();
	struct event *watches[] = {
		evsignal_new(events, SIGTERM, on_stop, events),
		evsignal_new(events, SIGINT, on_stop, events),
		evsignal_new(events, SIGHUP, on_reload, &daemon),
		event_new(events, clock_fd, EV_READ | EV_PERSIST, on_clock_set, daemon.hub),
	};

	config_free(config); /* the hub has its own reference */
	signal(SIGPIPE, SIG_IGN);
	for (size_t i = 0; i < ARRAY_LEN(watches); i++)
		event_add(allocated(watches[i]), NULL);

	bool started = serve(&daemon);

	for (size_t i = 0; i < ARRAY_LEN(watches); i++)
		event_free(watches[i]);
	close(clock_fd);
	hub_free(daemon.hub);
	event_base_free(events);
	return started;
}
