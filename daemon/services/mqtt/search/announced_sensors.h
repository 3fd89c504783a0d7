/* The editor's list of the sensors that other devices announce: to Home Assistant, or in Tasmota's
 * own way. No I/O. */
#pragma once

#include "services/mqtt/search/topic_cache.h"

/* Start with { 0 }. Others read only is_full. */
struct announced_sensors {
	json_t *by_topic; /* {TOPIC: {COMPONENT: sensor}}; or NULL */
	size_t count;
	bool is_full;
};

void announced_sensors_free(struct announced_sensors *sensors);

/* Takes a message on PREFIX/PLATFORM/[NODE/]OBJECT/config, and has the cache prefer the topics that
 * it names. Returns false for any other message. */
bool announced_sensors_add(struct announced_sensors *sensors, const char *prefix,
			   const struct mqtt_message *message, struct topic_cache *cache);

/* Answers SEARCH_SENSORS with a new reference. */
json_t *announced_sensors_answer(const struct announced_sensors *sensors,
				 const struct topic_cache *cache,
				 const struct search_request *request, struct instant now);

/* tasmota.c */

/* Appends items of SEARCH_SENSORS for what the cache has under tasmota/discovery/. */
void tasmota_add_sensors(const struct topic_cache *cache, json_t *items);
