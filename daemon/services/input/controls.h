/* What buttons and encoders do, wherever they are connected. */
#ifndef LCDMUX_INPUT_CONTROLS_H
#define LCDMUX_INPUT_CONTROLS_H

#include "hub/hub.h"

/* Lives inside its owner, from button_control_start() to button_control_stop(). */
struct button_control {
	struct hub *hub;
	const struct button_settings *settings;
	struct press press;
	struct timer *timer; /* for a long press */
};

/* Borrows both. */
void button_control_start(struct button_control *control, struct hub *hub,
			  const struct button_settings *settings);
void button_control_stop(struct button_control *control);

void button_control_act(const struct button_control *control, enum button_event event);

/* For a device that tells only whether the button is down; saying so twice does no harm. */
void button_control_set(struct button_control *control, bool down);

/* Its device has gone: a press that has begun comes to nothing. */
void button_control_cancel(struct button_control *control);

/* Steps are positive clockwise, before `reverse`. */
void encoder_control_turn(struct hub *hub, const struct encoder_settings *settings, int steps);

#endif
