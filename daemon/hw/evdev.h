/* The kernel's input devices: keys, keypads, remote controls and knobs. No clock or loop. */
#pragma once

#include "proto/base/error.h"
#include "proto/base/msec.h"

enum { EVDEV_ANY_AXIS = -1 };

/* One key or axis of a device. Its holder frees the path. */
struct evdev_control {
	char *path;
	int code;
};

/* PATH:KEY_ENTER, or the key's number. */
bool evdev_parse_key(const char *text, struct evdev_control *out, struct error *error);

/* PATH, or PATH:REL_WHEEL for one axis of several. */
bool evdev_parse_axis(const char *text, struct evdev_control *out, struct error *error);

struct evdev_listener {
	/* Not called for auto-repeat, but may be called twice with the same state. */
	void (*key)(void *owner, int code, bool down);
	/* `at` is the kernel's time of the event, which may be by the wall clock. */
	void (*turned)(void *owner, int axis, int steps, msec at);
	/* The device reported an absolute position, where steps were expected. */
	void (*placed)(void *owner);
	void *owner;
};

struct evdev;

/* Borrows the path, and takes the device for us alone, so that its keys do not reach the console.
 * Returns it for evdev_close(), or NULL with *error set. */
struct evdev *evdev_open(const char *path, struct error *error);

/* Non-blocking, and readable when something has happened. The device keeps ownership. */
int evdev_fd(const struct evdev *device);

bool evdev_lacks_key(const struct evdev *device, int code);

/* Call when the descriptor is readable. Fails if the device has gone; close it then. */
bool evdev_read(struct evdev *device, const struct evdev_listener *listener, struct error *error);

/* Accepts NULL. */
void evdev_close(struct evdev *device);
