/* Extras are what Home Assistant has beyond states, and sends only on request. The store keeps
 * each one that a template needs, under a key:
 *
 *   weather.NAME/TYPE      a forecast, as a list
 *   calendar.NAME/events   a list of events, in any order
 *   todo.NAME/items        a list of the open items
 *   notifications          a list, newest first
 *   words                  the words for states; see state_words.h
 *   names                  {ID: {"device": NAME, "area": NAME, "hidden": true, "secondary":
 *                          true}}, each where it applies; also {PATTERN: true} for the entities
 *                          that were looked up
 *   area:ID_OR_NAME        {"name": NAME, "entities": {ID: true}}. The store wants these entities
 *                          for as long as it has the area. */
#pragma once

#include "template/entity.h"

#define EXTRA_AREA "area:"
#define EXTRA_EVENTS "events"
#define EXTRA_ITEMS "items"
#define EXTRA_NAMES "names"
#define EXTRA_NOTIFICATIONS "notifications"
#define EXTRA_WORDS "words"

/* Further members of the names. */
#define NAMES_TEMPERATURE_UNIT "temperature_unit"
#define NAMES_AREA_IDS "area_ids" /* {NAME: ID}, while all entities are wanted */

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
	struct extra_request request; /* with the most days that anyone asks for */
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

/* Has the extra fetched and kept, records it as read, and gives what there is of it so far; or
 * NULL. entity is the one that it is for, or NULL. */
const struct extra *extra_ask(struct evaluation *evaluation, const struct extra_request *request,
			      const struct entity *entity);
/* As extra_ask(), for any but a calendar's. */
const struct extra *extra_read(struct evaluation *evaluation, const char *key,
			       const struct entity *entity);

/* Call if the extra, which may be NULL, lacks what is needed. Returns whether that is on its way,
 * and has then made the evaluation pending. */
bool extra_await(struct evaluation *evaluation, const struct extra *extra, const char *key);

/* Whether the names have been looked up for that id or pattern. */
bool extra_names_cover(const struct datum *names, const char *pattern);

/* For free(). The case of ASCII letters makes no difference. */
char *extra_area_key(const char *area);
/* The area within such a key; NULL for any other key. */
const char *extra_area_of_key(const char *key);
/* The object whose keys are the area's entities; NULL if the area has not come. */
const struct datum *extra_area_entities(const struct datum *area);
