/* Keeps the kernel's GPIO lines and input devices open, and reads them. A failure is logged once,
 * and the device is tried again until it is back. While it works, no timer wakes the daemon. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/input/internal.h"

#define FIRST_RETRY (SECOND / 4)
#define SLOWEST_RETRY (4 * SECOND)

/* How to use one kind of device. self is the device's own state. */
struct input_device_kind {
	/* Returns the descriptor to watch, or -1. */
	int (*open)(void *self, struct error *error);
	/* Called when the descriptor is readable, and at the *deadline that it last set. */
	bool (*read)(void *self, msec *deadline, struct error *error);
	/* After each open() that succeeded. */
	void (*close)(void *self);
};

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

static void close_if_open(struct input_device *device)
{
	if (!device->readable)
		return;
	event_free(device->readable);
	device->readable = NULL;
	device->kind->close(device->self);
}

/* The problem is updated at each try, because its cause can change: a device that is plugged in
 * again may lack permission. */
static void retry_later(struct input_device *device, const struct error *error)
{
	bool is_new = !device->problem;

	free(device->problem);
	device->problem = xasprintf("%s %s: %s", device->section, device->name, error->text);
	if (is_new)
		log_warning("%s", device->problem);
	close_if_open(device);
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

static void try_open(struct input_device *device)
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
		try_open(device);
}

/* Takes over self, for free(). Borrows section and name, for the log. */
static struct input_device *input_device_new(struct hub *hub, const struct input_device_kind *kind,
					     void *self, const char *section, const char *name)
{
	struct input_device *device = xcalloc(1, sizeof *device);

	*device = (struct input_device){ .events = hub->events,
					 .kind = kind,
					 .self = self,
					 .section = section,
					 .name = name,
					 .timer = timer_new(hub->events, on_timer, device) };
	try_open(device);
	return device;
}

void input_device_free(struct input_device *device)
{
	close_if_open(device);
	timer_free(device->timer);
	free(device->problem);
	free(device->self);
	free(device);
}

const char *input_device_problem(const struct input_device *device)
{
	return device->problem;
}

/* Buttons and encoders on GPIO lines. */

struct gpio_button {
	struct button_control *control;
	struct button *button;
};

struct gpio_encoder {
	struct encoder_control *control;
	struct encoder *encoder;
};

static int open_button(void *argument, struct error *error)
{
	struct gpio_button *self = argument;

	self->button = button_open(&self->control->settings->pin, error);
	return self->button ? button_fd(self->button) : -1;
}

static bool read_button(void *argument, msec *deadline, struct error *error)
{
	const struct gpio_button *self = argument;
	enum button_event event;

	if (!button_poll(self->button, clock_mono(), &event, deadline, error))
		return false;
	button_control_act(self->control, event);
	return true;
}

static void close_button(void *argument)
{
	const struct gpio_button *self = argument;

	button_close(self->button);
}

struct input_device *gpio_button_new(struct button_control *control)
{
	static const struct input_device_kind kind = { open_button, read_button, close_button };
	struct gpio_button *self = xcalloc(1, sizeof *self);

	self->control = control;
	return input_device_new(control->hub, &kind, self, "button", control->settings->name);
}

static int open_encoder(void *argument, struct error *error)
{
	struct gpio_encoder *self = argument;

	self->encoder = encoder_open(&self->control->settings->pins,
				     self->control->settings->steps_per_period, error);
	return self->encoder ? encoder_fd(self->encoder) : -1;
}

static void on_gpio_steps(void *argument, int steps, msec at)
{
	const struct gpio_encoder *self = argument;

	encoder_control_rotate(self->control, steps, at);
}

static bool read_encoder(void *argument, msec *deadline, struct error *error)
{
	struct gpio_encoder *self = argument;

	*deadline = NEVER;
	return encoder_read(self->encoder, on_gpio_steps, self, error);
}

static void close_encoder(void *argument)
{
	const struct gpio_encoder *self = argument;

	encoder_close(self->encoder);
}

struct input_device *gpio_encoder_new(struct encoder_control *control)
{
	static const struct input_device_kind kind = { open_encoder, read_encoder, close_encoder };
	struct gpio_encoder *self = xcalloc(1, sizeof *self);

	self->control = control;
	return input_device_new(control->hub, &kind, self, "encoder", control->name);
}

/* One input device, with the buttons and encoders that are on it. */
struct evdev_device {
	struct input_settings settings;
	struct button_control *buttons;
	struct encoder_controls *encoders;
	const char *path;
	struct evdev *evdev;
	bool has_advised;
};

static bool is_here(const struct evdev_device *self, const struct evdev_control *control)
{
	return control->path && strcmp(control->path, self->path) == 0;
}

static int open_evdev(void *argument, struct error *error)
{
	struct evdev_device *self = argument;

	self->evdev = evdev_open(self->path, error);
	for (size_t i = 0; self->evdev && i < self->settings.button_count; i++) {
		const struct button_settings *button = &self->settings.buttons[i];

		if (is_here(self, &button->key) && evdev_lacks_key(self->evdev, button->key.code))
			log_warning("button %s: %s has no such key; evtest shows those that it has",
				    button->name, self->path);
	}
	return self->evdev ? evdev_fd(self->evdev) : -1;
}

static void on_key(void *argument, int code, bool down)
{
	const struct evdev_device *self = argument;

	for (size_t i = 0; i < self->settings.button_count; i++) {
		const struct evdev_control *key = &self->settings.buttons[i].key;

		if (key->code == code && is_here(self, key))
			button_control_set(&self->buttons[i], down);
	}
}

static void on_axis_steps(void *argument, int axis, int steps, msec at)
{
	const struct evdev_device *self = argument;
	struct encoder_control *control;

	SLIST_FOREACH(control, self->encoders, link)
	{
		const struct encoder_settings *encoder = control->settings;

		if (encoder && is_here(self, &encoder->axis) &&
		    (encoder->axis.code == axis || encoder->axis.code == EVDEV_ANY_AXIS))
			encoder_control_rotate(control, steps, at);
	}
}

/* A position stops at its ends, and steps beyond them would be lost. */
static void on_position(void *argument)
{
	struct evdev_device *self = argument;

	for (size_t i = 0; !self->has_advised && i < self->settings.encoder_count; i++)
		if (is_here(self, &self->settings.encoders[i].axis))
			log_warning(
				"encoder %s: %s tells positions, not steps; add relative_axis=1 "
				"to its overlay",
				self->settings.encoders[i].name, self->path);
	self->has_advised = true;
}

static bool read_evdev(void *argument, msec *deadline, struct error *error)
{
	struct evdev_device *self = argument;

	*deadline = NEVER;
	return evdev_read(self->evdev,
			  &(struct evdev_listener){ on_key, on_axis_steps, on_position, self },
			  error);
}

static void close_evdev(void *argument)
{
	const struct evdev_device *self = argument;

	for (size_t i = 0; i < self->settings.button_count; i++)
		if (is_here(self, &self->settings.buttons[i].key))
			button_control_cancel(&self->buttons[i]);
	evdev_close(self->evdev);
}

struct input_device *evdev_device_new(struct hub *hub, struct button_control *buttons,
				      struct encoder_controls *encoders, const char *path,
				      const char *section, const char *name)
{
	static const struct input_device_kind kind = { open_evdev, read_evdev, close_evdev };
	struct evdev_device *self = xcalloc(1, sizeof *self);

	*self = (struct evdev_device){ .settings = input_settings(hub->config),
				       .buttons = buttons,
				       .encoders = encoders,
				       .path = path };
	return input_device_new(hub, &kind, self, section, name);
}
