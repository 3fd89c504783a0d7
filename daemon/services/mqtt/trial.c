#include "services/mqtt/trial.h"

#include <event2/event.h>

#include "proto/base/alloc.h"
#include "services/mqtt/link/broker.h"
#include "services/mqtt/link/library.h"

#define PATIENCE (5 * SECOND)

static void on_connected(void *events)
{
	event_base_loopbreak(events);
}

static void on_failed(void *events, const struct error *problem, bool is_new)
{
	(void)problem, (void)is_new;
	event_base_loopbreak(events);
}

bool mqtt_try(const struct mqtt_settings *settings, struct error *error)
{
	struct event_base *events = allocated(event_base_new());
	struct broker_listener listener = { on_connected, on_failed, .owner = events };
	struct mqtt_settings brief = *settings;

	brief.keepalive = PATIENCE;
	mosquitto_lib_init();

	struct broker *broker = broker_new_visitor(events, &brief, listener);

	event_base_dispatch(events);

	bool connected = broker_status(broker)->connected;

	*error = broker_status(broker)->problem;
	broker_free(broker);
	event_base_free(events);
	return connected;
}
