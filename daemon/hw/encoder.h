/* A rotary encoder on two GPIO lines. It has no clock or loop of its own. */
#pragma once

#include "hw/device.h"
#include "proto/base/msec.h"

struct encoder;

struct encoder_pins {
	char chip[DEVICE_PATH_SIZE];
	int a, b; /* both close to ground; turned clockwise, a changes first */
};

/* /dev/gpiochip0:17,27 */
bool encoder_parse_pins(const char *text, struct encoder_pins *out, struct error *error);

/* steps_per_period is how often it clicks while each line closes and opens once: 1, 2 or 4. Returns
 * an encoder for encoder_close(), or NULL with *error set. */
struct encoder *encoder_open(const struct encoder_pins *pins, int steps_per_period,
			     struct error *error);

/* Non-blocking, and readable when a line has changed. The encoder keeps ownership. */
int encoder_fd(const struct encoder *encoder);

/* Call when the descriptor is readable. turned() gets 1 for each step clockwise and -1 for each
 * step back, in their order, with the kernel's time of it. Fails if the chip has gone; close the
 * encoder then. */
bool encoder_read(struct encoder *encoder, void (*turned)(void *owner, int steps, msec at),
		  void *owner, struct error *error);

/* Accepts NULL. */
void encoder_close(struct encoder *encoder);
