/* The search's memory: the last message of each topic, within limits. Where devices share a topic,
 * it has the last of each. No I/O. */
#pragma once

#include "hub/request.h"
#include "services/mqtt/link/message.h"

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
