/* Home Assistant's entities and `template` sources, over its WebSocket API. It answers:
 *
 * REQUEST_ENTITIES  as hub/finder.h says
 * REQUEST_CALL      {"service": "light.toggle", "data": {…}}. It fails unless the call can be sent
 *                   now. If Home Assistant then refuses it, that is logged and shown. */
#ifndef LCDMUX_HOMEASSISTANT_HOMEASSISTANT_H
#define LCDMUX_HOMEASSISTANT_HOMEASSISTANT_H

#include "hub/service.h"

extern const struct service homeassistant_service;

#endif
