#include "store/update.h"

#include <stdlib.h>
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

static size_t count_new_keys(const struct datum *object, const struct datum *update)
{
	size_t count = 0;

	for (size_t i = 0; i < update->count; i++)
		count += !datum_find(object, update->members[i].key);
	return count;
}

/* Works from the back, so that a member moves once however many are put before it. */
static void merge_members(struct datum *object, const struct datum *update, int depth)
{
	size_t unmoved = object->count, gap = count_new_keys(object, update);

	if (gap)
		fit_room(object, unmoved + gap);
	object->count += (uint32_t)gap;
	for (size_t i = update->count; i--;) {
		const struct datum *member = &update->members[i];
		size_t place = datum_place(object->members, unmoved, member->key);
		struct datum *old = &object->members[place];

		if (place < unmoved && strcmp(old->key, member->key) == 0) {
			datum_update(old, member, depth);
			continue;
		}
		memmove(old + gap, old, (unmoved - place) * sizeof *old);
		unmoved = place;
		old[--gap] = datum_copy(member);
	}
}

void datum_update(struct datum *datum, const struct datum *update, int depth)
{
	if (merges(datum, update, depth)) {
		merge_members(datum, update, depth - 1);
		datum->heard = update->heard;
	} else {
		datum_free(datum);
		*datum = datum_copy(update);
	}
}

struct weight datum_weigh_update(struct weight whole, const struct datum *datum,
				 const struct datum *update, int depth)
{
	if (!merges(datum, update, depth))
		return weight_add(weight_subtract(whole, datum_weigh(datum)), datum_weigh(update));
	for (size_t i = 0; i < update->count; i++) {
		const struct datum *member = &update->members[i];
		const struct datum *old = datum_find(datum, member->key);

		whole = old ? datum_weigh_update(whole, old, member, depth - 1)
			    : weight_add(whole, datum_weigh_member(member));
	}
	return whole;
}

void datum_remove(struct datum *object, struct datum *member)
{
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
