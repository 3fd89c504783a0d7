#include "store/extras.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "store/internal.h"

#define KEPT_AFTER_READING (20 * MINUTE)

const struct extras *store_extras(const struct store *store)
{
	return &store->extras;
}

static struct extra *find(const struct store *store, const char *key)
{
	for (size_t i = 0; i < store->extras.count; i++)
		if (strcmp(store->extras.items[i]->request.key, key) == 0)
			return store->extras.items[i];
	return NULL;
}

const struct extra *extras_find(const struct store *store, const char *key)
{
	return find(store, key);
}

/* The words and names have places of their own, so that no number of lists can crowd them out. */
static bool has_room_for(const struct store *store, const char *key)
{
	size_t own_places = (find(store, EXTRA_WORDS) ? 1 : 0) + (find(store, EXTRA_NAMES) ? 1 : 0);

	return strcmp(key, EXTRA_WORDS) == 0 || strcmp(key, EXTRA_NAMES) == 0 ||
	       store->extras.count - own_places < MAX_EXTRAS;
}

static struct extra *find_or_add(struct store *store, const char *key, int days)
{
	struct extras *extras = &store->extras;
	struct extra *extra = find(store, key);

	if (!extra && has_room_for(store, key)) {
		extra = xcalloc(1, sizeof *extra);
		extra->request.key = xstrdup(key);
		extra->stamp = extras->removal_stamp;
		ARRAY_APPEND(extras->items, extras->count, extra);
		extras->changes++;
	}
	if (extra && days > extra->request.days)
		extra->request.days = days;
	return extra;
}

const struct extra *extras_ask(struct store *store, const char *key, int days, msec now)
{
	struct extra *extra = find_or_add(store, key, days);

	if (extra)
		extra->kept_until =
			entity_set_has(&store->extras.named, key) ? 0 : now + KEPT_AFTER_READING;
	return extra;
}

static bool is_named_with(const struct extras *extras, const char *key, int days)
{
	AUTO_FREE char *name = xasprintf("%s %d", key, days);

	return entity_set_has(&extras->named, name);
}

/* A calendar shrinks to the days that are still named, since more may be past the limit of a list.
 * The stamp makes a template that computes its days ask for them again. */
static void watch_days(struct store *store, const struct extra_request *request, bool watched)
{
	struct extra *extra = find(store, request->key);
	AUTO_FREE char *name = xasprintf("%s %d", request->key, request->days);

	(watched ? entity_set_add : entity_set_remove)(&store->extras.named, name);
	if (watched || !extra)
		return;
	while (extra->request.days > 1 &&
	       !is_named_with(&store->extras, request->key, extra->request.days))
		extra->request.days--;
	extra->stamp = store->extras.any_stamp = store_next_stamp(store);
}

void extras_watch(struct store *store, const struct template *template, bool watched)
{
	const struct extra_request *request;

	for (size_t i = 0; template && (request = template_extra(template, i)); i++) {
		(watched ? entity_set_add : entity_set_remove)(&store->extras.named, request->key);
		if (watched)
			find_or_add(store, request->key, request->days);
		if (request->days)
			watch_days(store, request, watched);
	}
}

/* An overlay takes what the live store has anyway, and asks only the store of the previews. */
static const struct extra *read_for_overlay(const struct store *live,
					    const struct extra_request *request,
					    const struct entity *entity, msec now)
{
	const struct extra *extra = find(live, request->key);

	if (extra && extra->request.days >= request->days &&
	    (!entity || entity_find(&live->entities.table, entity->id)))
		return extra;
	return live->previews ? extras_read(live->previews, request, entity, now) : NULL;
}

const struct extra *extras_read(const void *owner, const struct extra_request *request,
				const struct entity *entity, msec now)
{
	_Static_assert(MAX_EXTRAS == 64, "the text below names it");
	static char too_many[] = "the limit of 64 lists and areas from Home Assistant is reached",
		    hidden[] = "notifications are hidden while [homeassistant] has entities";
	static const struct extra past_limit = { .problem = too_many },
				  not_allowed = { .problem = hidden };
	const struct store *store = owner, *live = store->live;

	if (live->entities.allowed_count && strcmp(request->key, EXTRA_NOTIFICATIONS) == 0)
		return &not_allowed;
	if (store != live)
		return read_for_overlay(live, request, entity, now);

	const struct extra *extra =
		extras_ask(store->entities.store, request->key, request->days, now);

	return extra ? extra : &past_limit;
}

/* Adds the entities of an area to the wanted ones, or takes them back. */
static void want_entities(struct store *store, const struct extra *extra, bool wanted)
{
	const struct datum *ids =
		extra_area_of_key(extra->request.key) ? extra_area_entities(&extra->value) : NULL;

	for (size_t i = 0; ids && i < ids->count; i++)
		if (entity_id_is_valid(ids->members[i].key))
			entities_want(&store->entities, ids->members[i].key, wanted);
}

static void change(struct store *store, struct extra *extra, struct datum value,
		   const char *problem, struct instant now)
{
	want_entities(store, extra, false);
	datum_free(&extra->value);
	extra->value = value;
	want_entities(store, extra, true);
	replace_text(&extra->problem, xstrdup_or_null(problem));
	extra->stamp = store->extras.any_stamp = store_next_stamp(store);
	histories_follow(store, now);
}

void extras_set(struct store *store, const char *key, struct datum value, struct period period,
		struct instant now)
{
	struct extra *extra = find(store, key);

	if (!extra) {
		datum_free(&value);
		return;
	}
	extra->period = period;
	change(store, extra, value, NULL, now);
}

void extras_unset(struct store *store, const char *key, const char *problem, struct instant now)
{
	struct extra *extra = find(store, key);

	if (extra && (problem || extra->problem || extra->value.kind != DATUM_ABSENT))
		change(store, extra, (struct datum){ 0 }, problem, now);
}

void extras_forget(struct store *store, struct instant now)
{
	for (size_t i = 0; i < store->extras.count; i++)
		extras_unset(store, store->extras.items[i]->request.key, NULL, now);
}

/* Whether an extra that is absent is pending changes with the entities as a whole. */
uint64_t extras_stamp(const struct store *store, const char *key)
{
	const struct extra *extra = key ? find(store, key) : NULL;
	uint64_t stamp = extra ? extra->stamp
			 : key ? store->extras.removal_stamp
			       : store->extras.any_stamp;

	return stamp > store->entities.all_stamp ? stamp : store->entities.all_stamp;
}

msec extras_advance(struct store *store, msec now)
{
	struct extras *extras = &store->extras;
	msec next = NEVER;

	for (size_t i = extras->count; i--;) {
		struct extra *extra = extras->items[i];

		if (entity_set_has(&extras->named, extra->request.key))
			continue;
		if (extra->kept_until > now) {
			next = earliest(next, extra->kept_until);
			continue;
		}
		want_entities(store, extra, false);
		datum_free(&extra->value);
		free(extra->problem);
		free(extra->request.key);
		free(extra);
		extras->items[i] = extras->items[--extras->count];
		extras->changes++;
		extras->removal_stamp = extras->any_stamp = store_next_stamp(store);
	}
	return next;
}

void extras_free(struct store *store)
{
	entity_set_free(&store->extras.named);
	extras_advance(store, NEVER);
	free(store->extras.items);
}

json_t *extras_save(const struct store *store, size_t room)
{
	json_t *saved = allocated(json_object());

	for (size_t i = 0; i < store->extras.count; i++) {
		const struct extra *extra = store->extras.items[i];

		if (extra->value.kind == DATUM_ABSENT || datum_memory(&extra->value) > room)
			continue;
		room -= datum_memory(&extra->value);
		json_object_set_new(saved, extra->request.key,
				    json_pack("[o f f]", datum_to_json(&extra->value),
					      (double)extra->period.from,
					      (double)extra->period.until));
	}
	return saved;
}

static msec as_time(double number)
{
	return number >= (double)NEVER ? NEVER : number > 0 ? (msec)number : 0;
}

void extras_restore(struct store *store, json_t *saved, struct instant now)
{
	const char *key;
	json_t *item, *json;
	struct datum value;
	double from, until;

	json_object_foreach(saved, key, item)
		if (json_unpack(item, "[o F F]", &json, &from, &until) == 0 &&
		    extras_ask(store, key, 0, now.mono) &&
		    datum_from_json(json, now.mono, MAX_JSON_DEPTH, &value))
			extras_set(store, key, value,
				   (struct period){ as_time(from), as_time(until) }, now);
}
