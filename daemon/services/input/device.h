/* Keeps one of the kernel's devices open and read: a failure is logged once, and it is tried again
 * until it is back. While it works, only the device itself wakes the daemon. */
#ifndef LCDMUX_INPUT_DEVICE_H
#define LCDMUX_INPUT_DEVICE_H

#include "services/input/controls.h"

struct input_device;

/* Each gets the device's own state. */
struct input_device_kind {
	/* Returns the descriptor to watch, or -1. */
	int (*open)(void *self, struct error *error);
	/* When that is readable, and at *deadline, which it sets. */
	bool (*read)(void *self, msec *deadline, struct error *error);
	/* After each open() that succeeded. */
	void (*close)(void *self);
};

/* Takes over self, for free(). section and name, for the log, are borrowed. */
struct input_device *input_device_new(struct hub *hub, const struct input_device_kind *kind,
				      void *self, const char *section, const char *name);
void input_device_free(struct input_device *device);

/* As logged, or NULL while it works. */
const char *input_device_problem(const struct input_device *device);

/* The kinds. Each borrows its arguments. */
struct input_device *gpio_button_new(struct button_control *control);
struct input_device *gpio_encoder_new(struct hub *hub, const struct encoder_settings *settings);
/* Serves every encoder with that path, and every button; buttons has one for each in the
 * configuration. The log goes by the first of them, whose section and name are given. */
struct input_device *evdev_device_new(struct hub *hub, struct button_control *buttons,
				      const char *path, const char *section, const char *name);

#endif
