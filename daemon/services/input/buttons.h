/* The [button] sections: turns presses into commands and notices. */
#ifndef LCDMUX_INPUT_BUTTONS_H
#define LCDMUX_INPUT_BUTTONS_H

#include "hub/service.h"

extern const struct service buttons_service;

#endif
