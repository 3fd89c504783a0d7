/* Keeps the state file: reads it at the start, and rewrites it when what it holds has changed. */
#ifndef LCDMUX_STATE_STATE_H
#define LCDMUX_STATE_STATE_H

#include "hub/service.h"

extern const struct service state_service;

#endif
