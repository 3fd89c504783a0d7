/* [button NAME]: a push button. */
#ifndef LCDMUX_CONFIG_SECTIONS_BUTTON_H
#define LCDMUX_CONFIG_SECTIONS_BUTTON_H

#include "hw/button.h"
#include "hw/evdev.h"

struct button_settings {
	char *name;
	/* The first of these that is set says where it is. */
	struct evdev_control key;
	unsigned plate_bit; /* in a notice of the panel's keys */
	struct button_pin pin;
	char *press, *long_press; /* protocol lines */
};

#endif
