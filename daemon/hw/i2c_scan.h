/* Looking for chips, without saying anything to them. */
#ifndef LCDMUX_HW_I2C_SCAN_H
#define LCDMUX_HW_I2C_SCAN_H

#include "proto/base/error.h"

enum knock {
	KNOCK_ANSWERED,
	KNOCK_UNANSWERED,
	KNOCK_OWNED,	  /* by a kernel driver, so nothing was sent */
	KNOCK_IMPOSSIBLE, /* the adapter cannot send an address alone */
	KNOCK_FAILED,	  /* the error says why the adapter cannot be used */
};

/* Sends the address alone. A read can hang a chip, and a data byte lands on an expander's pins. */
enum knock i2c_knock(const char *device, int address, struct error *error);

/* Calls visit with the path of each adapter. Returns whether there is any. */
bool i2c_each_adapter(void (*visit)(const char *device, void *context), void *context);

/* Whether the adapter belongs to a video output, where a monitor answers at several addresses. */
bool i2c_leads_to_monitor(const char *device);

#endif
