/* Runs the configuration's actions: when a key or `do` asks, and at their own intervals. */
#ifndef LCDMUX_SERVICES_ACTIONS_ACTIONS_H
#define LCDMUX_SERVICES_ACTIONS_ACTIONS_H

#include "hub/service.h"

extern const struct service actions_service;

#endif
