/* What the two files of this service share. input.c says what a press or a turn does, wherever it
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

/* The encoder of one name. It outlasts reloads, so that the last step is still sent after one, and
 * its outcome is still told. */
struct encoder_control {
	struct encoder_control *next;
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

/* Steps are positive clockwise, before `reverse`. `at` is the device's time of them, so that turns
 * which have queued up do not seem quick; or 0 if it tells none. */
void encoder_control_rotate(struct encoder_control *control, int steps, msec at);

/* The service. It owns the controls and the devices. */
struct inputs {
	struct hub *hub;
	struct observer observer;
	struct input_settings settings;	  /* which the controls and devices borrow from */
	struct button_control *buttons;	  /* one for each of settings.buttons */
	struct encoder_control *encoders; /* a list */
	struct input_device **devices;
	size_t device_count;
};

/* Each opens the control's GPIO lines or input device, and keeps trying if that fails. The control
 * is borrowed until devices_close(). */
void devices_add_button(struct inputs *inputs, struct button_control *button);
void devices_add_encoder(struct inputs *inputs, struct encoder_control *encoder);
void devices_close(struct inputs *inputs);

/* The problem of the first device that has one, as logged; or NULL. */
const char *devices_problem(const struct inputs *inputs);
