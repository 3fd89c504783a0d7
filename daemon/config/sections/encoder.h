/* [encoder NAME]: a knob. */
#ifndef LCDMUX_CONFIG_SECTIONS_ENCODER_H
#define LCDMUX_CONFIG_SECTIONS_ENCODER_H

#include "hw/encoder.h"
#include "hw/evdev.h"

struct encoder_settings {
	char *name;
	struct evdev_control axis; /* without a path, it is on the pins */
	struct encoder_pins pins;
	int steps_per_period;
	bool reverse;
};

#endif
