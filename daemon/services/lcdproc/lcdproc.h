/* The [lcdproc] listener. */
#ifndef LCDMUX_LCDPROC_LCDPROC_H
#define LCDMUX_LCDPROC_LCDPROC_H

#include "hub/service.h"

extern const struct service lcdproc_service;

#endif
