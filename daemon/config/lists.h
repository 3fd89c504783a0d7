/* The values of keys that hold several things. Each owns its items. */
#ifndef LCDMUX_CONFIG_LISTS_H
#define LCDMUX_CONFIG_LISTS_H

#include "config/address.h"

struct listen_settings {
	union address *addresses;
	size_t count;
	bool is_default; /* so an address family that the machine lacks is no mistake */
};

struct networks {
	struct network *items;
	size_t count;
};

struct strings {
	char **items;
	size_t count;
};

void strings_free(struct strings *strings);

#endif
