/* Keeps systemd informed: the status line and the watchdog. Does nothing outside systemd. */
#ifndef LCDMUX_APP_SUPERVISOR_H
#define LCDMUX_APP_SUPERVISOR_H

#include "hub/service.h"

extern const struct service supervisor_service;

#endif
