/* The [web] listener. */
#ifndef LCDMUX_WEB_WEB_H
#define LCDMUX_WEB_WEB_H

#include "hub/service.h"

extern const struct service web_service;

#endif
