#include "store/update.h"

#include <string.h>

#include "proto/base/alloc.h"

static bool merges(const struct datum *datum, const struct datum *update, int depth)
{
	return depth > 0 && datum->kind == DATUM_OBJECT && update->kind == DATUM_OBJECT;
}

/* Room comes in steps of at most an eighth, so most calls ask for the size that the block has. */
static void fit_room(struct datum *object, size_t count)
{
	size_t step = 1;

	while (step * 16 <= count)
		step *= 2;
	object->members = xreallocarray(object->members, (count / step + 1) * step, sizeof *object);
}

/* Sorts in the last so many members. From the back, so that each of the others moves once. */
static void join_tail(struct datum *object, size_t length)
{
	struct datum tail[DATUM_SORT_BLOCK], *members = object->members;
	size_t unmoved = object->count - length;

	if (!unmoved)
		return;
	memcpy(tail, members + unmoved, length * sizeof *tail);
	while (length--) {
		size_t place = datum_index(members, unmoved, tail[length].key);

		memmove(members + place + length + 1, members + place,
			(unmoved - place) * sizeof *members);
		members[place + length] = tail[length];
		unmoved = place;
	}
}

static void add_member(struct datum *object, const struct datum *member)
{
	fit_room(object, object->count + 1);

	size_t length = object->count % DATUM_SORT_BLOCK;
	struct datum *tail = object->members + (object->count - length);
	size_t place = datum_index(tail, length, member->key);

	memmove(tail + place + 1, tail + place, (length - place) * sizeof *tail);
	tail[place] = datum_copy(member);
	if (++object->count % DATUM_SORT_BLOCK == 0)
		join_tail(object, DATUM_SORT_BLOCK);
}

int datum_update(struct datum *datum, const struct datum *update, int depth)
{
	int unsorted = 0;

	if (!merges(datum, update, depth)) {
		datum_free(datum);
		*datum = datum_copy(update);
		return 0;
	}
	for (size_t i = 0; i < update->count; i++) {
		const struct datum *member = &update->members[i];
		struct datum *old = datum_find(datum, member->key);
		int below = old ? datum_update(old, member, depth - 1) : 0;

		if (!old)
			add_member(datum, member);
		if ((below || (!old && datum->count > DATUM_SORT_BLOCK)) && below >= unsorted)
			unsorted = below + 1;
	}
	datum->heard = update->heard;
	return unsorted;
}

void datum_sort_levels(struct datum *datum, int levels)
{
	if (levels == 0 || datum->kind != DATUM_OBJECT)
		return;
	join_tail(datum, datum->count % DATUM_SORT_BLOCK);
	for (size_t i = 0; levels > 1 && i < datum->count; i++)
		datum_sort_levels(&datum->members[i], levels - 1);
}

struct datum_size datum_size_after_update(struct datum_size whole, const struct datum *datum,
					  const struct datum *update, int depth)
{
	if (!merges(datum, update, depth))
		return datum_size_add(datum_size_subtract(whole, datum_measure(datum)),
				      datum_measure(update));
	for (size_t i = 0; i < update->count; i++) {
		const struct datum *member = &update->members[i];
		const struct datum *old = datum_find(datum, member->key);

		whole = old ? datum_size_after_update(whole, old, member, depth - 1)
			    : datum_size_add(whole, datum_measure_member(member));
	}
	return whole;
}

void datum_remove(struct datum *object, struct datum *member)
{
	const char *key = member->key;

	datum_sort_levels(object, 1);
	member = datum_find(object, key);

	size_t later = (size_t)(&object->members[--object->count] - member);

	datum_free(member);
	memmove(member, member + 1, later * sizeof *member);
	fit_room(object, object->count);
}

void datum_prune(struct datum *datum, msec since)
{
	uint32_t kept = 0;

	if (datum->kind != DATUM_OBJECT)
		return;
	datum_sort_levels(datum, 1);
	for (size_t i = 0; i < datum->count; i++) {
		struct datum *member = &datum->members[i];

		if (member->heard > since) {
			datum_prune(member, since);
			datum->members[kept++] = *member;
		} else {
			datum_free(member);
		}
	}
	if (kept < datum->count)
		fit_room(datum, kept);
	datum->count = kept;
}
