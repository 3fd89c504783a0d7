/* Extras are what Home Assistant has beyond states, and sends only on request. The store keeps
 * each one that a template needs, under a key:
 *
 *   weather.NAME/TYPE      a forecast, as a list
 *   calendar.NAME/events   a list of events, in any order
 *   todo.NAME/items        a list of the open items
 *   notifications          a list, newest first
 *   words                  the words for states; see state_words.h */
#pragma once

#include "template/entity.h"

#define EXTRA_EVENTS "events"
#define EXTRA_ITEMS "items"
#define EXTRA_NOTIFICATIONS "notifications"
#define EXTRA_WORDS "words"

enum { MAX_EXTRAS = 64, DEFAULT_EVENT_DAYS = 7, MAX_EVENT_DAYS = 366 };

/* "daily", which is the default, and the others; ended by NULL. */
extern const char *const forecast_types[];

struct extra_request {
	char *key;
	int days; /* how far ahead a calendar's events are needed; else 0 */
};

/* The time for which a calendar's list has every event, on the wall clock. */
struct period {
	msec from, until;
};

#define ALL_TIME ((struct period){ 0, NEVER })

struct extra {
	struct extra_request request; /* with the most days that anyone has asked for */
	struct datum value;	      /* absent until it has come */
	struct period period;
	char *problem; /* why it is absent, if it is not just on its way; or NULL */
	/* Unless a loaded template names it, it is dropped at this time. Each reading puts that
	 * off. */
	msec kept_until;
	uint64_t stamp;
};

/* Each extra that the template names without computing it; NULL past the last. Lives as long as the
 * template. */
const struct extra_request *template_extra(const struct template *template, size_t index);
