/* The screens that Home Assistant's select offers. Each change of them is a new description, and
 * Home Assistant complains past 100 of those an hour, so passing screens are left out. No I/O. */
#ifndef LCDMUX_MQTT_CHOICES_H
#define LCDMUX_MQTT_CHOICES_H

#include <jansson.h>

#include "board/board.h"

/* Start with { 0 }; end with choices_free(). */
struct choices {
	json_t *offered; /* an object with their names as keys */
	json_t *due;	 /* for each name that is about to come or go: when */
};

/* Returns whether `offered` has changed, and lowers *deadline to when it next may. */
bool choices_review(struct choices *choices, const struct board_status *board, msec now,
		    msec *deadline);
void choices_free(struct choices *choices);

#endif
