#include "services/input/device.h"

#include <event2/event.h>
#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "proto/base/alloc.h"

#define FIRST_RETRY (SECOND / 4)
#define SLOWEST_RETRY (4 * SECOND)

struct input_device {
	struct event_base *events;
	const struct input_device_kind *kind;
	void *self;
	const char *section, *name;
	struct event *readable; /* NULL while it is closed */
	struct timer *timer;
	msec retry;
	char *problem;
};

static void release(struct input_device *device)
{
	if (!device->readable)
		return;
	event_free(device->readable);
	device->readable = NULL;
	device->kind->close(device->self);
}

/* The status follows the cause: a device that returns may still be forbidden. */
static void retry_later(struct input_device *device, const struct error *error)
{
	bool is_new = !device->problem;

	free(device->problem);
	device->problem = xasprintf("%s %s: %s", device->section, device->name, error->text);
	if (is_new)
		log_warning("%s", device->problem);
	release(device);
	device->retry = is_new ? FIRST_RETRY : earliest(2 * device->retry, SLOWEST_RETRY);
	timer_set(device->timer, clock_mono() + device->retry);
}

static void read_device(struct input_device *device)
{
	msec deadline;
	struct error error;

	if (device->kind->read(device->self, &deadline, &error))
		timer_set(device->timer, deadline);
	else
		retry_later(device, &error);
}

static void on_readable(evutil_socket_t fd, short what, void *device)
{
	(void)fd, (void)what;
	read_device(device);
}

static void acquire(struct input_device *device)
{
	struct error error;
	int fd = device->kind->open(device->self, &error);

	if (fd < 0) {
		retry_later(device, &error);
		return;
	}
	if (device->problem)
		log_info("%s %s is back", device->section, device->name);
	free(device->problem);
	device->problem = NULL;
	device->readable =
		allocated(event_new(device->events, fd, EV_READ | EV_PERSIST, on_readable, device));
	event_add(device->readable, NULL);
}

static void on_timer(void *owner)
{
	struct input_device *device = owner;

	if (device->readable)
		read_device(device);
	else
		acquire(device);
}

struct input_device *input_device_new(struct hub *hub, const struct input_device_kind *kind,
				      void *self, const char *section, const char *name)
{
	struct input_device *device = xcalloc(1, sizeof *device);

	*device = (struct input_device){ .events = hub->events,
					 .kind = kind,
					 .self = self,
					 .section = section,
					 .name = name,
					 .timer = timer_new(hub->events, on_timer, device) };
	acquire(device);
	return device;
}

void input_device_free(struct input_device *device)
{
	release(device);
	timer_free(device->timer);
	free(device->problem);
	free(device->self);
	free(device);
}

const char *input_device_problem(const struct input_device *device)
{
	return device->problem;
}
