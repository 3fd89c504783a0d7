/* [web]: the web view. */
#ifndef LCDMUX_CONFIG_SECTIONS_WEB_H
#define LCDMUX_CONFIG_SECTIONS_WEB_H

#include "config/lists.h"

struct web_settings {
	struct listen_settings listen;
	struct strings names;
};

#endif
