/* Surveys the whole broker while someone looks for values. It has a connection of its own, so that
 * nothing it subscribes to can replay into a screen, hold up a command or stay in the session. */
#ifndef LCDMUX_MQTT_BROWSER_H
#define LCDMUX_MQTT_BROWSER_H

#include "hub/service.h"
#include "services/mqtt/incoming/inbox.h"

/* Start with only hub set. It holds nothing while nobody looks; browser_stop() makes it so. */
struct browser {
	struct hub *hub;
	struct broker *broker;
	struct survey *survey;
	struct timer *lease;
	char *own_announcement; /* its topic */
	int request;		/* for all topics */
	bool is_refused;
};

/* Answers REQUEST_TOPICS or REQUEST_SENSORS with a new reference, and renews the lease. */
json_t *browser_answer(struct browser *browser, enum request_kind kind, const json_t *arguments);

/* After a reload that leaves the connection as it was. Many devices retain nothing, so a source
 * that was just added gets what the browser has heard for it. */
void browser_follow_reload(struct browser *browser, struct inbox *inbox);

void browser_stop(struct browser *browser);

#endif
