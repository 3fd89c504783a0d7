/* One input device, with the buttons and encoders that are on it. */
#include <string.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "services/input/device.h"

struct evdev_device {
	struct hub *hub;
	const struct config *config;
	struct button_control *buttons;
	const char *path;
	struct evdev *evdev;
	bool has_advised;
};

static bool is_here(const struct evdev_device *self, const struct evdev_control *control)
{
	return control->path && strcmp(control->path, self->path) == 0;
}

static int open_device(void *argument, struct error *error)
{
	struct evdev_device *self = argument;

	self->evdev = evdev_open(self->path, error);
	for (size_t i = 0; self->evdev && i < self->config->button_count; i++) {
		const struct button_settings *button = &self->config->buttons[i];

		if (is_here(self, &button->key) && evdev_lacks_key(self->evdev, button->key.code))
			log_warning("button %s: %s has no such key; evtest shows those that it has",
				    button->name, self->path);
	}
	return self->evdev ? evdev_fd(self->evdev) : -1;
}

static void on_key(void *argument, int code, bool down)
{
	const struct evdev_device *self = argument;

	for (size_t i = 0; i < self->config->button_count; i++) {
		const struct evdev_control *key = &self->config->buttons[i].key;

		if (key->code == code && is_here(self, key))
			button_control_set(&self->buttons[i], down);
	}
}

static void on_turned(void *argument, int axis, int steps)
{
	const struct evdev_device *self = argument;

	for (size_t i = 0; i < self->config->encoder_count; i++) {
		const struct encoder_settings *encoder = &self->config->encoders[i];

		if (is_here(self, &encoder->axis) &&
		    (encoder->axis.code == axis || encoder->axis.code == EVDEV_ANY_AXIS))
			encoder_control_turn(self->hub, encoder, steps);
	}
}

/* A position stops at its ends, and steps beyond them would be lost. */
static void on_placed(void *argument)
{
	struct evdev_device *self = argument;

	for (size_t i = 0; !self->has_advised && i < self->config->encoder_count; i++)
		if (is_here(self, &self->config->encoders[i].axis))
			log_warning(
				"encoder %s: %s tells positions, not steps; add relative_axis=1 "
				"to its overlay",
				self->config->encoders[i].name, self->path);
	self->has_advised = true;
}

static bool read_device(void *argument, msec *deadline, struct error *error)
{
	struct evdev_device *self = argument;

	*deadline = NEVER;
	return evdev_read(self->evdev,
			  &(struct evdev_listener){ on_key, on_turned, on_placed, self }, error);
}

static void close_device(void *argument)
{
	const struct evdev_device *self = argument;

	for (size_t i = 0; i < self->config->button_count; i++)
		if (is_here(self, &self->config->buttons[i].key))
			button_control_cancel(&self->buttons[i]);
	evdev_close(self->evdev);
}

struct input_device *evdev_device_new(struct hub *hub, struct button_control *buttons,
				      const char *path, const char *section, const char *name)
{
	static const struct input_device_kind kind = { open_device, read_device, close_device };
	struct evdev_device *self = xcalloc(1, sizeof *self);

	*self = (struct evdev_device){
		.hub = hub, .config = hub->config, .buttons = buttons, .path = path
	};
	return input_device_new(hub, &kind, self, section, name);
}
