/* [button NAME] and [encoder NAME]: push buttons and knobs. */
#pragma once

#include "config/section.h"
#include "hw/button.h"
#include "hw/encoder.h"
#include "hw/evdev.h"

struct button_settings {
	char *name;
	/* It is `key` if that has a path, else `plate_bit` if that is set, and else `pin`. */
	struct evdev_control key;
	unsigned plate_bit; /* in a notice of the panel's keys */
	struct button_pin pin;
	char *press, *long_press; /* protocol lines */
};

struct encoder_settings {
	char *name;
	struct evdev_control axis; /* without a path, it is on the pins */
	struct encoder_pins pins;
	int steps_per_period;
	bool reverse;
	bool has_target; /* else it turns pages */
	struct menu_target target;
};

/* The arrays are borrowed from the configuration. */
struct input_settings {
	const struct button_settings *buttons;
	size_t button_count;
	const struct encoder_settings *encoders;
	size_t encoder_count;
};

extern const struct section button_section, encoder_section;

struct input_settings input_settings(const struct config *config);
