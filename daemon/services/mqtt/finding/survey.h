/* What has been seen on the broker, within bounds, as the answers of hub/finder.h. No I/O. */
#ifndef LCDMUX_MQTT_SURVEY_H
#define LCDMUX_MQTT_SURVEY_H

#include <jansson.h>

#include "proto/base/msec.h"
#include "services/mqtt/link/message.h"

/* The topics of the sensors come on top of the first, and alone may use the last quarter of the
 * memory. A longer payload is cut. */
enum {
	MAX_SURVEY_TOPICS = 4096,
	MAX_SURVEY_SENSORS = 2048,
	MAX_SURVEY_PAYLOAD_BYTES = 8 * 1024,
	MAX_SURVEY_MEMORY = 4 * 1024 * 1024,
};

struct survey;

/* Copies both. The prefix is that of discovery. Topics under the display's own base are found only
 * by their whole name. */
struct survey *survey_new(const char *prefix, const char *base);
void survey_free(struct survey *survey);

void survey_note(struct survey *survey, const struct mqtt_message *message, msec now);

/* Whether anything had to be left out. */
bool survey_is_full(const struct survey *survey);

/* New references. */
json_t *survey_topics(const struct survey *survey, const json_t *arguments, msec now);
json_t *survey_sensors(const struct survey *survey, const json_t *arguments);

/* Visits the last message of each topic, if it was live and is whole. */
void survey_each_live(const struct survey *survey,
		      void (*visit)(void *owner, const struct mqtt_message *message, msec heard),
		      void *owner);

#endif
