/* GPIO lines through version 2 of the kernel's character device (Linux 5.10 and later). */
#ifndef LCDMUX_PANEL_GPIO_H
#define LCDMUX_PANEL_GPIO_H

#include <linux/gpio.h>
#include <stdint.h>

#include "panel/settings.h"

/* Returns the descriptor of the requested lines, for kernel_close(); or -1 with *error set. */
int gpio_request(const char *chip, struct gpio_v2_line_request *request, struct error *error);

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
