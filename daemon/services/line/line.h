/* The line protocol over TCP. */
#ifndef LCDMUX_LINE_LINE_H
#define LCDMUX_LINE_LINE_H

#include "hub/service.h"

extern const struct service line_service;

#endif
