/* The sensors that other devices announce for Home Assistant's discovery. No I/O. */
#ifndef LCDMUX_MQTT_ANNOUNCED_H
#define LCDMUX_MQTT_ANNOUNCED_H

#include <jansson.h>

#include "services/mqtt/link/message.h"

enum { MAX_ANNOUNCED_TEXT_BYTES = 1024 }; /* a sensor with a longer name or template is left out */

/* For a topic of the form PREFIX/PLATFORM/[NODE/]OBJECT/config, a new array of its sensors, as the
 * items of hub/finder.h; it is empty for anything else that is announced. NULL for other topics. */
json_t *announced_sensors(const char *prefix, const struct mqtt_message *message);

#endif
