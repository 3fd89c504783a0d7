/* When each domain of entities last changed, as far as a template that loops over it is told.
 *
 * In a large house something changes all the time, and a loop over it is costly. So while changes
 * keep coming, a domain gets a new stamp only once a second. A change after a quiet second gets one
 * at once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/base/msec.h"

/* Start with { 0 }. */
struct domain_stamps {
	struct domain_stamp *items; /* the first is for all entities together */
	size_t count;
};

/* Notes that this entity has changed. Unless may_wait, its domain gets the stamp at once. */
void domain_stamps_note(struct domain_stamps *stamps, const char *id, uint64_t stamp, bool may_wait,
			msec now);

/* When the next of the changes that wait is due, or NEVER. */
msec domain_stamps_deadline(const struct domain_stamps *stamps);

/* Gives the stamp to the domains whose changes are due. */
void domain_stamps_advance(struct domain_stamps *stamps, uint64_t stamp, msec now);

/* For the domain of a pattern, or for all entities if it starts with `*`. 0 if nothing has changed.
 */
uint64_t domain_stamp(const struct domain_stamps *stamps, const char *pattern);

/* Leaves it empty and usable. */
void domain_stamps_free(struct domain_stamps *stamps);
