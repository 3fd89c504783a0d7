/* A push button on a GPIO line, debounced. It has no clock or loop of its own. */
#pragma once

#include "hw/device.h"
#include "proto/base/msec.h"

struct button;

struct button_pin {
	char chip[DEVICE_PATH_SIZE];
	int line;
	bool active_high; /* else it closes to ground, against the internal pull-up */
};

enum button_event { BUTTON_NONE, BUTTON_PRESS, BUTTON_LONG_PRESS };

/* Tells short presses from long ones, for any kind of key. Start with becomes_long at NEVER. */
struct press {
	bool down;
	msec becomes_long; /* NEVER unless a press has yet to be reported */
};

/* Returns the press that has just been recognised, if any. Call when the key has changed, and at
 * press->becomes_long. */
enum button_event press_update(struct press *press, bool down, msec now);

/* /dev/gpiochip0:17, or /dev/gpiochip0:!17 for a button that closes to 3.3 V. */
bool button_parse_pin(const char *text, struct button_pin *out, struct error *error);

/* Returns a button for button_close(), or NULL with *error set. */
struct button *button_open(const struct button_pin *pin, struct error *error);

/* Non-blocking, and readable when the line has changed. The button keeps ownership. */
int button_fd(const struct button *button);

/* Call when the descriptor is readable, and at *deadline, which it sets (NEVER if idle).
 * Fails if the chip has gone; close the button then. */
bool button_poll(struct button *button, msec now, enum button_event *event, msec *deadline,
		 struct error *error);

/* Accepts NULL. */
void button_close(struct button *button);
