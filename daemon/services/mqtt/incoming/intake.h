/* Applies the messages of the display's own topics in their order. They wait while a long `cmd`
 * takes its turns, and while replays come, whose order is not that of their arrival. */
#ifndef LCDMUX_MQTT_INTAKE_H
#define LCDMUX_MQTT_INTAKE_H

#include "services/mqtt/incoming/recall.h"

enum { MAX_WAITING_BYTES = 4 * 1024 * 1024 };

struct intake;

/* Only refused() is required. */
struct intake_listener {
	void (*refused)(void *owner, const char *topic, const struct error *error);
	void (*replied)(void *owner, const char *lines);
	/* So much is waiting that no more should be read; or no longer. */
	void (*congested)(void *owner, bool is_congested);
	void *owner;
};

/* Borrows the recall. intake_free() drops what is waiting. */
struct intake *intake_new(struct recall *recall, struct intake_listener listener);
void intake_free(struct intake *intake);

/* The first applies it at once if nothing else is waiting. Both copy it if it waits. */
void intake_take(struct intake *intake, const struct mqtt_message *message, uint64_t order);
void intake_defer(struct intake *intake, const struct mqtt_message *message, uint64_t order);

void intake_hold(struct intake *intake);
void intake_release(struct intake *intake);

/* Applies what is waiting without leaving it to the loop, until that moment at most. */
void intake_finish(struct intake *intake, msec deadline);

#endif
