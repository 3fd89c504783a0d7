/* What a service knows of values that nobody has configured yet, for whoever is writing a page.
 * The service puts its finder in the hub. It gathers only while somebody looks: each call keeps it
 * gathering for FINDER_LEASE, after which it unsubscribes and frees what it found. */
#ifndef LCDMUX_HUB_FINDER_H
#define LCDMUX_HUB_FINDER_H

#include <jansson.h>

#include "proto/base/msec.h"

#define FINDER_LEASE (120 * SECOND)

enum finder_kind {
	/* {"topic", "age": seconds, "retained": bool} */
	FINDER_TOPICS,
	/* What devices announce for Home Assistant's discovery: {"id", "name", "topic"}, and if
	 * known "device", "value_template", "unit", "device_class", "precision", and for a binary
	 * sensor "payload_on" and "payload_off" as text. */
	FINDER_SENSORS,
	/* Home Assistant's entities: {"id", "name", "state"}, and if known "unit" and
	 * "device_class". */
	FINDER_ENTITIES,
	FINDER_KINDS,
};

/* { 0 } while the service is not configured. */
struct finder {
	/* Returns a new reference: {"items": [..], "more": matches left out}, and "problem", a line
	 * for the user, if it is offline, was refused or has reached its bound. An item matches if
	 * each of the blank-separated words is in its topic, id, name or device, in any letter
	 * case. The order is by name, or else topic. All text is valid UTF-8. */
	json_t *(*find)(void *owner, const char *words, size_t limit);
	/* Only of FINDER_TOPICS: the last payload on a topic, borrowed until the loop's next turn;
	 * or NULL. */
	const char *(*payload)(void *owner, const char *topic, size_t *length);
	void *owner;
};

#endif
