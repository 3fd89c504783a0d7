/* GPIO lines through version 2 of the kernel's character device (Linux 5.10 and later). */
#pragma once

#include <linux/gpio.h>
#include <stdint.h>

#include "proto/base/error.h"

enum { MAX_GPIO_LINE = 65535 };

/* Returns the descriptor of the requested lines, for kernel_close(); or -1 with *error set. */
int gpio_request(const char *chip, struct gpio_v2_line_request *request, struct error *error);

/* Output lines that change together. Bit n of a set of levels belongs to lines[n]. */
struct gpio_outputs {
	const char *chip; /* borrowed */
	const int *lines; /* borrowed; a negative one is not wired */
	int count;
	uint32_t levels;
	bool pulled_up; /* some chips keep the pull-ups on once the lines are released */
	int fd;		/* for kernel_close() */
};

/* Requests the lines at their first levels; the caller sets all but fd. Even a failure sets fd. */
bool gpio_outputs_open(struct gpio_outputs *outputs, struct error *error);

/* Does nothing if the lines have those levels. A chip may change them one after another. */
bool gpio_outputs_set(struct gpio_outputs *outputs, uint32_t levels, struct error *error);
