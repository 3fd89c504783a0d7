/* The line protocol over TCP. */
#ifndef LCDMUX_NET_PROTOCOL_H
#define LCDMUX_NET_PROTOCOL_H

#include "hub/service.h"

extern const struct service protocol_service;

#endif
