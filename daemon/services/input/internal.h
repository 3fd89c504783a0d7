/* What the files of this folder share. input.c says what a press does and encoder.c what a turn
 * does, wherever they come from; devices.c reads the kernel's devices. */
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

/* The encoder of one name. It outlasts reloads, so that the last step is still sent after one, and
 * its outcome is still told. */
struct encoder_control {
	SLIST_ENTRY(encoder_control) link;
	struct hub *hub;
	char *name;
	const struct encoder_settings *settings; /* NULL while the configuration lacks it */
	struct knob *knob;			 /* NULL unless it sets a value */

	int direction, quick_clicks;
	msec clicked_at; /* by the device's clock */

	struct menu_choice waiting; /* the newest value, until it may be sent */
	msec chosen_at, sent_at;
	int running; /* how many that were sent have no outcome yet */
	struct timer *timer;
};

SLIST_HEAD(encoder_controls, encoder_control);

/* Finds or adds the control of that name, and borrows settings until encoder_controls_stop(). */
struct encoder_control *encoder_control_start(struct encoder_controls *all, struct hub *hub,
					      const struct encoder_settings *settings);

/* Steps are positive clockwise, before `reverse`. `at` is the device's time of them, so that turns
 * which have queued up do not seem quick; or 0 if it tells none. */
void encoder_control_rotate(struct encoder_control *control, int steps, msec at);

void encoder_controls_stop(struct encoder_controls *all);

/* They must have been stopped, and every action must have had its outcome. */
void encoder_controls_free(struct encoder_controls *all);

struct input_device;

/* Closes it if it is open. */
void input_device_free(struct input_device *device);

/* As logged, or NULL while it works. */
const char *input_device_problem(const struct input_device *device);

/* A button on a GPIO line. Borrows control. */
struct input_device *gpio_button_new(struct button_control *control);

/* An encoder on two GPIO lines. Borrows control. */
struct input_device *gpio_encoder_new(struct encoder_control *control);

/* One input device, for every button and encoder with that path. buttons has an entry for each
 * configured button; section and name are for the log. Borrows its arguments. */
struct input_device *evdev_device_new(struct hub *hub, struct button_control *buttons,
				      struct encoder_controls *encoders, const char *path,
				      const char *section, const char *name);
