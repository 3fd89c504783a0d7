/* [lcdproc]: the listener for LCDproc's clients. */
#ifndef LCDMUX_CONFIG_SECTIONS_LCDPROC_H
#define LCDMUX_CONFIG_SECTIONS_LCDPROC_H

#include "config/lists.h"
#include "proto/options.h"

struct lcdproc_settings {
	struct listen_settings listen;
	enum priority foreground; /* what LCDproc's priority of that name counts as */
};

#endif
