/* The GPIO lines that drive a module. */
#ifndef LCDMUX_DISPLAY_GPIO_OUTPUTS_H
#define LCDMUX_DISPLAY_GPIO_OUTPUTS_H

#include <stdint.h>

#include "display/settings.h"

/* The wired pins of a module. Levels are as in pins.h. */
struct gpio_outputs {
	const char *chip;	 /* borrowed */
	const struct pins *pins; /* borrowed */
	int fd;			 /* for kernel_close() */
	uint32_t levels;
};

/* Starts with the light on and all else low. Even a failure sets fd. */
bool gpio_outputs_open(struct gpio_outputs *outputs, const char *chip, const struct pins *pins,
		       struct error *error);

/* Does nothing if the lines have those levels. A chip may change them one after another. */
bool gpio_outputs_set(struct gpio_outputs *outputs, uint32_t levels, struct error *error);

#endif
