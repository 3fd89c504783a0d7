/* Lists the broker's topics and announced sensors for the web editor. It has a connection of its
 * own, so that its subscription to # cannot replay into a screen, delay a command or stay in the
 * session. */
#pragma once

#include "hub/service.h"
#include "services/mqtt/incoming/inbox.h"

/* topic_cache.c: the last message of each topic, within limits. Where devices share a topic, it has
 * the last of each. No I/O. */

struct cached_message {
	char *topic;	   /* its allocation holds the other strings too */
	const char *match; /* a condition that only this device's messages meet, or "" */
	const char *payload;
	size_t length; /* 0 if the payload was too long to keep */
	msec heard;
	uint64_t number; /* rises with each message */
	bool is_replay;
};

/* Start with { 0 }. Others read only is_full. */
struct topic_cache {
	struct cached_message *messages; /* sorted by topic, and then by match */
	size_t count, memory;
	uint64_t last_number;
	json_t *preferred; /* topics, as keys; or NULL */
	bool is_full;
};

void topic_cache_free(struct topic_cache *cache);
void topic_cache_add(struct topic_cache *cache, const struct mqtt_message *message, msec now);

/* Gives this topic room from now on that others cannot take, and for a longer payload. */
void topic_cache_prefer(struct topic_cache *cache, const char *topic);

/* The messages that a subscription would bring, oldest first and ended by NULL. The array is for
 * free(), and is valid until the cache changes. */
const struct cached_message **topic_cache_matching(const struct topic_cache *cache,
						   const char *filter);

/* Answers SEARCH_TOPICS with a new reference. Words do not find topics under hidden_base. */
json_t *topic_cache_answer(const struct topic_cache *cache, const struct search_request *request,
			   const char *hidden_base, msec now);

/* announced_sensors.c and tasmota.c: the sensors that other devices announce. No I/O. */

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

/* Appends items of SEARCH_SENSORS for what the cache has under tasmota/discovery/. */
void tasmota_add_sensors(const struct topic_cache *cache, json_t *items);

/* search.c: the connection that fills both. */

/* Start with only `hub` set. It connects at the first request, and stops after SEARCH_LEASE without
 * one. */
struct topic_search {
	struct hub *hub;
	struct broker *broker;
	struct topic_cache cache;
	struct announced_sensors sensors;
	struct timer *idle_timer;
	char *own_announcement; /* its topic */
	int request;		/* of the subscription to # */
	bool is_refused;
};

/* Answers SEARCH_TOPICS or SEARCH_SENSORS with a new reference. */
json_t *topic_search_answer(struct topic_search *search, const struct search_request *request);

/* For a reload that keeps the connection. Many devices retain nothing, so a source that was just
 * added gets the last message that the search has seen for it. */
void topic_search_follow_reload(struct topic_search *search, struct inbox *inbox);

/* Disconnects, and frees the cache. The next request starts the search again. */
void topic_search_stop(struct topic_search *search);
