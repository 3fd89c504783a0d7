/* The [button] and [encoder] sections: turns presses and steps into commands and notices. */
#ifndef LCDMUX_INPUT_INPUT_H
#define LCDMUX_INPUT_INPUT_H

#include "hub/service.h"

extern const struct service input_service;

#endif
