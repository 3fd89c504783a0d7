/* Buttons and encoders on GPIO lines. */
#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/input/device.h"

struct gpio_button {
	struct button_control *control;
	struct button *button;
};

struct gpio_encoder {
	struct hub *hub;
	const struct encoder_settings *settings;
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

	self->encoder =
		encoder_open(&self->settings->pins, self->settings->steps_per_period, error);
	return self->encoder ? encoder_fd(self->encoder) : -1;
}

static void on_turned(void *argument, int steps)
{
	const struct gpio_encoder *self = argument;

	encoder_control_turn(self->hub, self->settings, steps);
}

static bool read_encoder(void *argument, msec *deadline, struct error *error)
{
	struct gpio_encoder *self = argument;

	*deadline = NEVER;
	return encoder_read(self->encoder, on_turned, self, error);
}

static void close_encoder(void *argument)
{
	const struct gpio_encoder *self = argument;

	encoder_close(self->encoder);
}

struct input_device *gpio_encoder_new(struct hub *hub, const struct encoder_settings *settings)
{
	static const struct input_device_kind kind = { open_encoder, read_encoder, close_encoder };
	struct gpio_encoder *self = xcalloc(1, sizeof *self);

	*self = (struct gpio_encoder){ .hub = hub, .settings = settings };
	return input_device_new(hub, &kind, self, "encoder", settings->name);
}
