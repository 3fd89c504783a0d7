/* The [button] sections: turns presses into commands and notices. */
#ifndef LCDMUX_NET_BUTTONS_H
#define LCDMUX_NET_BUTTONS_H

#include "hub/service.h"

extern const struct service buttons_service;

#endif
