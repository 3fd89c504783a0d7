/* GPIO lines through version 2 of the kernel's character device (Linux 5.10 and later). */
#pragma once

#include <linux/gpio.h>
#include <stdint.h>

#include "proto/base/error.h"

enum { MAX_GPIO_LINE = 65535 };

/* Requests input lines that report both edges, and reads their first levels. The caller sets the
 * lines, their bias and their polarity. Returns a non-blocking descriptor for kernel_close(), or -1
 * with *error set. Bit n of a set of levels belongs to the request's line n. */
int gpio_inputs_open(const char *chip, struct gpio_v2_line_request *request, unsigned *levels,
		     struct error *error);

/* Reads the levels of the first so many lines. */
bool gpio_inputs_get(const char *chip, int fd, unsigned count, unsigned *levels,
		     struct error *error);

/* Takes queued edges in one read, so that a chattering line cannot hold up the caller. Returns how
 * many, or -1 with *error set if the chip has gone. */
int gpio_inputs_take_edges(const char *chip, int fd, struct gpio_v2_line_event *edges, size_t room,
			   struct error *error);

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
