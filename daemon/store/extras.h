/* The extras that templates need, for Home Assistant's service to fetch. template/extra.h says what
 * they are. No clock, no I/O. */
#pragma once

#include <jansson.h>

#include "template/extra.h"

struct store;

/* For others to read. Only the functions below change it. */
struct extras {
	struct extra **items;
	size_t count;
	struct entity_set named; /* the keys that loaded templates name; also "KEY DAYS" */
	uint64_t changes;	 /* rises when an item comes or goes */
	uint64_t any_stamp, removal_stamp;
};

/* Lives as long as the store. */
const struct extras *store_extras(const struct store *store);

/* NULL unless it is needed. It lasts until the next store_advance(). */
const struct extra *extras_find(const struct store *store, const char *key);

/* Makes an extra needed, for some minutes unless a loaded template names it. NULL past MAX_EXTRAS.
 */
const struct extra *extras_ask(struct store *store, const char *key, int days, msec now);

/* Takes over the value. It is dropped if the extra is not needed. */
void extras_set(struct store *store, const char *key, struct datum value, struct period period,
		struct instant now);

/* Takes the value away, and copies why. With NULL for that, the extra counts as on its way. */
void extras_unset(struct store *store, const char *key, const char *problem, struct instant now);

/* Unsets them all. */
void extras_forget(struct store *store, struct instant now);

/* The values for the state file, as a new reference: those that fit in so much memory. */
json_t *extras_save(const struct store *store, size_t room);

/* Trusts nothing in saved. */
void extras_restore(struct store *store, json_t *saved, struct instant now);
