/* [button NAME]: a push button. */
#ifndef LCDMUX_CONFIG_SECTIONS_BUTTON_H
#define LCDMUX_CONFIG_SECTIONS_BUTTON_H

#include "hw/button.h"

struct button_settings {
	char *name;
	struct button_pin pin;
	char *press, *long_press; /* protocol lines */
};

#endif
