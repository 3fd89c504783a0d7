/* The sensors that other devices announce for Home Assistant's discovery. No I/O. */
#pragma once

#include <jansson.h>

#include "services/mqtt/link/message.h"

enum { MAX_ANNOUNCED_TEXT_BYTES = 1024 }; /* a sensor with a longer name or template is left out */

/* Reads a message on PREFIX/PLATFORM/[NODE/]OBJECT/config. Returns a new array of its sensors, as
 * items of hub/request.h, which is empty if it announces none. Returns NULL for any other topic. */
json_t *announced_sensors(const char *prefix, const struct mqtt_message *message);
