/* The editor's list of the sensors that other devices announce. No I/O. */
#pragma once

#include <jansson.h>

#include "services/mqtt/discovered/announcement.h"
#include "services/mqtt/link/message.h"

/* Reads a message on PREFIX/PLATFORM/[NODE/]OBJECT/config. Returns a new array of its sensors, as
 * items of hub/request.h, which is empty if it announces none. Returns NULL for any other topic. */
json_t *announced_sensors(const char *prefix, const struct mqtt_message *message);
