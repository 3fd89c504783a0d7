/* Finds the MQTT filters that a topic matches, by binary search one level at a time. */
#ifndef LCDMUX_STORE_TOPICS_H
#define LCDMUX_STORE_TOPICS_H

#include <stddef.h>

struct subscription {
	const char *filter; /* borrowed */
	void *subscriber;
};

void topics_sort(struct subscription *subscriptions, size_t count);

/* Stores the subscriber of each match in found, which has room for all, and returns how many. */
size_t topics_match(const struct subscription *sorted, size_t count, const char *topic,
		    void **found);

#endif
