/* Keeps the kernel's GPIO lines and input devices open, and reads them. A failure is logged once,
 * and the device is tried again until it is back. While it works, no timer wakes the daemon. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "services/input/internal.h"

#define FIRST_RETRY (SECOND / 4)
#define SLOWEST_RETRY (4 * SECOND)

struct input_device {
	struct inputs *inputs;
	const char *section, *name; /* of the first section that names it, for the log */
	struct timer *timer;
	msec retry;
	char *problem;

	/* What it serves: all controls that have this path, or else one on GPIO lines. */
	const char *path;
	struct button_control *button;
	struct encoder_control *encoder;
	bool has_warned; /* that it tells positions, not steps */

	struct event *readable; /* NULL while it is closed */
	/* Handles from hw/. A device only ever uses one, which is valid while it is open. */
	struct evdev *evdev;
	struct button *gpio_button;
	struct encoder *gpio_encoder;
};

static bool is_on(const struct input_device *device, const struct evdev_control *control)
{
	return control->path && strcmp(control->path, device->path) == 0;
}

static int open_evdev(struct input_device *device, struct error *error)
{
	const struct input_settings *settings = &device->inputs->settings;

	device->evdev = evdev_open(device->path, error);
	if (!device->evdev)
		return -1;
	for (size_t i = 0; i < settings->button_count; i++) {
		const struct button_settings *button = &settings->buttons[i];

		if (is_on(device, &button->key) && evdev_lacks_key(device->evdev, button->key.code))
			log_warning("button %s: %s has no such key; evtest shows those that it has",
				    button->name, device->path);
	}
	return evdev_fd(device->evdev);
}

static void on_key(void *owner, int code, bool down)
{
	const struct input_device *device = owner;
	const struct inputs *inputs = device->inputs;

	for (size_t i = 0; i < inputs->settings.button_count; i++) {
		const struct evdev_control *key = &inputs->settings.buttons[i].key;

		if (key->code == code && is_on(device, key))
			button_control_set(&inputs->buttons[i], down);
	}
}

static void on_axis_steps(void *owner, int axis, int steps, msec at)
{
	const struct input_device *device = owner;

	for (struct encoder_control *each = device->inputs->encoders; each; each = each->next) {
		const struct encoder_settings *encoder = each->settings;

		if (encoder && is_on(device, &encoder->axis) &&
		    (encoder->axis.code == axis || encoder->axis.code == EVDEV_ANY_AXIS))
			encoder_control_rotate(each, steps, at);
	}
}

/* A position stops at its ends, and steps beyond them would be lost. */
static void on_position(void *owner)
{
	struct input_device *device = owner;
	const struct input_settings *settings = &device->inputs->settings;

	for (size_t i = 0; !device->has_warned && i < settings->encoder_count; i++)
		if (is_on(device, &settings->encoders[i].axis))
			log_warning(
				"encoder %s: %s tells positions, not steps; add relative_axis=1 "
				"to its overlay",
				settings->encoders[i].name, device->path);
	device->has_warned = true;
}

/* Returns the descriptor to watch, or -1. */
static int open_handle(struct input_device *device, struct error *error)
{
	if (device->path)
		return open_evdev(device, error);
	if (device->button) {
		device->gpio_button = button_open(&device->button->settings->pin, error);
		return device->gpio_button ? button_fd(device->gpio_button) : -1;
	}

	const struct encoder_settings *settings = device->encoder->settings;

	device->gpio_encoder = encoder_open(&settings->pins, settings->steps_per_period, error);
	return device->gpio_encoder ? encoder_fd(device->gpio_encoder) : -1;
}

static void on_gpio_steps(void *control, int steps, msec at)
{
	encoder_control_rotate(control, steps, at);
}

/* A button on a GPIO line sets *deadline, at which it must be read again. */
static bool read_handle(struct input_device *device, msec *deadline, struct error *error)
{
	struct evdev_listener listener = { on_key, on_axis_steps, on_position, device };
	enum button_event event;

	if (device->evdev)
		return evdev_read(device->evdev, &listener, error);
	if (device->gpio_encoder)
		return encoder_read(device->gpio_encoder, on_gpio_steps, device->encoder, error);
	if (!button_poll(device->gpio_button, clock_mono(), &event, deadline, error))
		return false;
	button_control_act(device->button, event);
	return true;
}

static void close_if_open(struct input_device *device)
{
	const struct inputs *inputs = device->inputs;

	if (!device->readable)
		return;
	for (size_t i = 0; device->evdev && i < inputs->settings.button_count; i++)
		if (is_on(device, &inputs->settings.buttons[i].key))
			button_control_cancel(&inputs->buttons[i]);
	event_free(device->readable);
	evdev_close(device->evdev);
	button_close(device->gpio_button);
	encoder_close(device->gpio_encoder);
	device->readable = NULL;
}

/* The problem is updated at each try, because its cause can change: a device that is plugged in
 * again may lack permission. */
static void retry_later(struct input_device *device, const struct error *error)
{
	bool is_new = !device->problem;

	replace_text(&device->problem,
		     xasprintf("%s %s: %s", device->section, device->name, error->text));
	if (is_new)
		log_warning("%s", device->problem);
	close_if_open(device);
	device->retry = is_new ? FIRST_RETRY : earliest(2 * device->retry, SLOWEST_RETRY);
	timer_set(device->timer, clock_mono() + device->retry);
}

static void read_device(struct input_device *device)
{
	msec deadline = NEVER;
	struct error error;

	if (read_handle(device, &deadline, &error))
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
	int fd = open_handle(device, &error);

	if (fd < 0) {
		retry_later(device, &error);
		return;
	}
	if (device->problem)
		log_info("%s %s is back", device->section, device->name);
	replace_text(&device->problem, NULL);
	device->readable = allocated(event_new(device->inputs->hub->events, fd,
					       EV_READ | EV_PERSIST, on_readable, device));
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

/* Only one reader can have an input device, so the sections with its path share it. */
static void add_device(struct inputs *inputs, struct input_device wanted)
{
	for (size_t i = 0; wanted.path && i < inputs->device_count; i++)
		if (inputs->devices[i]->path && strcmp(inputs->devices[i]->path, wanted.path) == 0)
			return;

	struct input_device *device = xcalloc(1, sizeof *device);

	*device = wanted;
	device->inputs = inputs;
	device->timer = timer_new(inputs->hub->events, on_timer, device);
	ARRAY_APPEND(inputs->devices, inputs->device_count, device);
	try_open(device);
}

void devices_add_button(struct inputs *inputs, struct button_control *button)
{
	add_device(inputs, (struct input_device){ .section = "button",
						  .name = button->settings->name,
						  .path = button->settings->key.path,
						  .button = button });
}

void devices_add_encoder(struct inputs *inputs, struct encoder_control *encoder)
{
	add_device(inputs, (struct input_device){ .section = "encoder",
						  .name = encoder->name,
						  .path = encoder->settings->axis.path,
						  .encoder = encoder });
}

void devices_close(struct inputs *inputs)
{
	while (inputs->device_count) {
		struct input_device *device = inputs->devices[--inputs->device_count];

		close_if_open(device);
		timer_free(device->timer);
		free(device->problem);
		free(device);
	}
	free(inputs->devices);
	inputs->devices = NULL;
}

const char *devices_problem(const struct inputs *inputs)
{
	for (size_t i = 0; i < inputs->device_count; i++)
		if (inputs->devices[i]->problem)
			return inputs->devices[i]->problem;
	return NULL;
}
