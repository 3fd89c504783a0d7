/* Lists the broker's topics and announced sensors for the web editor. It has a connection of its
 * own, so that its subscription to # cannot replay into a screen, delay a command or stay in the
 * session. */
#pragma once

#include "hub/service.h"
#include "services/mqtt/incoming/inbox.h"
#include "services/mqtt/search/announced_sensors.h"

/* Start with only `hub` set. It connects at the first request, and stops when none comes any more.
 */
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
