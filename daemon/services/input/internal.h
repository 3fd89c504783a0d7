/* What the two files of this folder share. input.c says what a press or a step does, wherever it
 * comes from; devices.c reads the kernel's devices. */
#pragma once

#include "hub/hub.h"
#include "services/input/settings.h"

/* One configured button. Borrows the hub and the settings. */
struct button_control {
	struct hub *hub;
	const struct button_settings *settings;
	struct press press;
	struct timer *timer; /* for a long press */
};

/* Announces a short or long press, and runs its command. */
void button_control_act(const struct button_control *control, enum button_event event);

/* For a device that tells only whether the button is down; saying so twice does no harm. */
void button_control_set(struct button_control *control, bool down);

/* Forgets a press that has begun, because its device has gone. */
void button_control_cancel(struct button_control *control);

/* Steps are positive clockwise, before `reverse`. */
void encoder_control_rotate(struct hub *hub, const struct encoder_settings *settings, int steps);

struct input_device;

/* Closes it if it is open. */
void input_device_free(struct input_device *device);

/* As logged, or NULL while it works. */
const char *input_device_problem(const struct input_device *device);

/* A button on a GPIO line. Borrows control. */
struct input_device *gpio_button_new(struct button_control *control);

/* An encoder on two GPIO lines. Borrows its arguments. */
struct input_device *gpio_encoder_new(struct hub *hub, const struct encoder_settings *settings);

/* One input device, for every button and encoder with that path. buttons has an entry for each
 * configured button; section and name are for the log. Borrows its arguments. */
struct input_device *evdev_device_new(struct hub *hub, struct button_control *buttons,
				      const char *path, const char *section, const char *name);
