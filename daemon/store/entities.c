#include "store/entities.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "store/internal.h"

/* Each holds a token that opens a camera or a media player without a login. */
static const char secret_attributes[][21] = { "access_token", "entity_picture",
					      "entity_picture_local" };

struct entities *store_entities(struct store *store)
{
	return &store->entities;
}

void entities_allow(struct entities *entities, char *const *patterns, size_t count)
{
	entities->allowed = patterns;
	entities->allowed_count = count;
}

bool entities_allows(const struct entities *entities, const char *id)
{
	for (size_t i = 0; i < entities->allowed_count; i++)
		if (fnmatch(entities->allowed[i], id, 0) == 0)
			return true;
	return !entities->allowed_count;
}

void entities_set_explainer(struct entities *entities, entity_explainer *explain, const void *owner)
{
	entities->explain = explain;
	entities->explain_owner = owner;
}

static void explain_absence(const struct entity_table *table, const char *id, bool may_search,
			    struct strbuf *out)
{
	const struct entities *entities = (const struct entities *)table;

	if (!strchr(id, '*') && !entities_allows(entities, id))
		strbuf_puts(out, ENTITY_NOT_ALLOWED);
	else if (entities->explain)
		entities->explain(entities->explain_owner, id, may_search, out);
	else
		strbuf_puts(out, "there is no such entity");
}

void entities_init(struct entities *entities, struct store *store)
{
	*entities = (struct entities){ .table.explain = explain_absence,
				       .store = store,
				       .longest_hold = NEVER,
				       .next_release = NEVER };
}

void entities_free(struct entities *entities)
{
	entities_begin_snapshot(entities, &(struct entity_set){ 0 });
	entity_set_free(&entities->wanted);
	json_decref(entities->precisions);
	free(entities->domains);
}

void entities_want(struct entities *entities, const char *pattern, bool wanted)
{
	size_t before = entities->wanted.count;

	(wanted ? entity_set_add : entity_set_remove)(&entities->wanted, pattern);
	entities->wanted_changes += entities->wanted.count != before;
}

void entities_watch(struct entities *entities, const struct template *template, bool watched)
{
	const struct entity_set *read = template ? template_entities(template) : NULL;

	for (size_t i = 0; read && i < read->count; i++)
		entities_want(entities, read->items[i].text, watched);
	extras_watch(entities->store, template, watched);
}

void entities_set_awaited(struct entities *entities, bool is_awaited, struct instant now)
{
	if (entities->table.is_awaited == is_awaited)
		return;
	entities->table.is_awaited = is_awaited;
	entities_note_all_changed(entities, now);
}

static size_t memory_of(const struct entity *entity)
{
	enum { OVERHEAD = 48 }; /* the allocator's, and its place in the table */
	size_t memory = 0;

	for (; entity; entity = entity->latest)
		memory += OVERHEAD + sizeof *entity + strlen(entity->id) + strlen(entity->state) +
			  datum_memory(&entity->attributes);
	return memory;
}

struct entity *entity_new(const char *id)
{
	struct entity *entity = xcalloc(1, sizeof *entity + strlen(id) + 1);

	memcpy(entity->id, id, strlen(id) + 1);
	entity->state = xstrdup("");
	entity->attributes.kind = DATUM_OBJECT;
	return entity;
}

void entity_free(struct entity *entity)
{
	for (struct entity *next; entity; entity = next) {
		next = entity->latest;
		free(entity->state);
		datum_free(&entity->attributes);
		free(entity);
	}
}

static int precision_of(const struct entities *entities, const char *id)
{
	const json_t *decimals = json_object_get(entities->precisions, id);

	return decimals ? (int)json_integer_value(decimals) : NO_PRECISION;
}

static struct entity *add(struct entities *entities, const char *id)
{
	enum { GROWTH = 64 };
	struct entity_table *table = &entities->table;
	struct entity *entity = entity_new(id);
	size_t at = entity_place(table, id);

	entity->precision = precision_of(entities, id);
	if (table->count % GROWTH == 0)
		table->items =
			xreallocarray(table->items, table->count + GROWTH, sizeof(struct entity *));
	memmove(&table->items[at + 1], &table->items[at],
		(table->count++ - at) * sizeof(struct entity *));
	table->items[at] = entity;
	entities->memory += memory_of(entity);
	entities->table_changes++;
	return entity;
}

static bool is_kept(const struct datum *attribute)
{
	for (size_t i = 0; i < ARRAY_LEN(secret_attributes); i++)
		if (strcmp(attribute->key, secret_attributes[i]) == 0)
			return false;
	return attribute->kind != DATUM_ABSENT;
}

static void move_member(struct datum *object, struct datum *member)
{
	object->members[object->count++] = *member;
	*member = (struct datum){ 0 };
}

/* Leaves in the change what is not kept. */
static void change_attributes(struct datum *attributes, struct entity_change *change)
{
	struct datum *update = &change->attributes;
	size_t old_count = change->is_whole ? 0 : attributes->count;
	struct datum merged =
		datum_container(DATUM_OBJECT, old_count + update->count, update->heard);

	for (size_t i = 0; i < old_count; i++)
		if (!datum_find(update, attributes->members[i].key))
			move_member(&merged, &attributes->members[i]);
	for (size_t i = 0; i < update->count; i++)
		if (is_kept(&update->members[i]))
			move_member(&merged, &update->members[i]);
	datum_sort(&merged);
	datum_free(attributes);
	*attributes = merged;
}

static void apply(struct entity *entity, struct entity_change *change)
{
	if (change->state) {
		replace_text(&entity->state, change->state);
		change->state = NULL;
	}
	if (change->is_whole || change->attributes.count)
		change_attributes(&entity->attributes, change);
	if (!isnan(change->last_changed))
		entity->last_changed = entity->last_updated = change->last_changed;
	if (!isnan(change->last_updated))
		entity->last_updated = change->last_updated;
}

/* Keeps the entity as it is, and sends its changes to a copy from now on. */
static void hold(struct entities *entities, struct entity *entity, msec until)
{
	struct entity *copy = entity->latest = entity_new(entity->id);

	replace_text(&copy->state, xstrdup(entity->state));
	copy->attributes = datum_copy(&entity->attributes);
	copy->last_changed = entity->last_changed;
	copy->last_updated = entity->last_updated;
	entity->held_until = until;
	entities->next_release = earliest(entities->next_release, until);
}

static void release(struct entity *entity)
{
	struct entity *copy = entity->latest;
	struct entity_change change = { copy->state, copy->attributes, copy->last_changed,
					copy->last_updated, .is_whole = true };

	apply(entity, &change);
	datum_free(&change.attributes);
	free(copy);
	entity->latest = NULL;
}

/* For a change that takes an entity's value away: until when to keep the old one. Else now. */
static msec end_of_hold(const struct entity *entity, const struct entity_change *change,
			struct instant now)
{
	const struct datum *restored = datum_find(&change->attributes, "restored");
	bool is_new = !*entity->state && !entity->last_changed;

	if (!change->state || entity_state_has_value(change->state) ||
	    !(is_new || entity_state_has_value(entity->state)))
		return now.mono;

	bool is_restored = restored && restored->kind == DATUM_BOOL && restored->number != 0;

	if (!is_restored)
		return entity->is_outdated ? now.mono + HOLD_AFTER_SNAPSHOT : now.mono;
	if (!is_new)
		return now.mono + HOLD_RESTORED;

	/* Many houses have entities whose integration is long gone. */
	double age = fmax((double)now.wall - change->last_changed * SECOND, 0);

	return now.mono + HOLD_RESTORED - (msec)fmin(age, HOLD_RESTORED);
}

static void change_entity(struct entities *entities, struct entity *entity,
			  struct entity_change *change, struct instant now)
{
	msec until = entity->latest ? now.mono : end_of_hold(entity, change, now);

	until = earliest(until, after(now.mono, entities->longest_hold));
	if (until > now.mono)
		hold(entities, entity, until);
	if (change->is_whole)
		entity->is_outdated = false;
	apply(entity->latest ? entity->latest : entity, change);
	if (entity->latest && entity_state_has_value(entity->latest->state))
		release(entity);
}

msec entities_release_held(struct entities *entities, struct instant now)
{
	bool any = false;

	if (now.mono < entities->next_release)
		return entities->next_release;
	entities->next_release = NEVER;
	for (size_t i = 0; i < entities->table.count; i++) {
		struct entity *entity = entities->table.items[i];

		if (entity->latest && entity->held_until > now.mono) {
			entities->next_release =
				earliest(entities->next_release, entity->held_until);
		} else if (entity->latest) {
			entities->memory -= memory_of(entity);
			release(entity);
			entities->memory += memory_of(entity);
			any = true;
		}
	}
	if (any)
		entities_note_all_changed(entities, now);
	return entities->next_release;
}

bool entities_change(struct entities *entities, const char *id, struct entity_change *change,
		     struct instant now, struct error *error)
{
	struct entity *entity = entity_find(&entities->table, id);

	if (!entity && change->is_whole && entities_allows(entities, id))
		entity = add(entities, id);
	if (entity) {
		entities->memory -= memory_of(entity);
		change_entity(entities, entity, change, now);
		entities->memory += memory_of(entity);
		entities_note_changed(entities, id, entity, now);
	}
	free(change->state);
	datum_free(&change->attributes);
	if (entities->table.count <= MAX_ENTITIES && entities->memory <= MAX_ENTITY_MEMORY)
		return true;
	entities_forget(entities, now);
	return refuse_as(error, ERROR_FULL,
			 "its entities pass the limit of %d, or of %d MiB; narrow them with "
			 "entities under [homeassistant]",
			 MAX_ENTITIES, MAX_ENTITY_MEMORY / (1024 * 1024));
}

void entities_expect(struct entities *entities, const char *id, struct instant now)
{
	if (entity_find(&entities->table, id))
		return;

	struct entity *entity = add(entities, id);

	entities->memory -= memory_of(entity);
	hold(entities, entity, now.mono + earliest(HOLD_RESTORED, entities->longest_hold));
	replace_text(&entity->latest->state, xstrdup("unknown"));
	entities->memory += memory_of(entity);
	entities_note_changed(entities, id, entity, now);
}

void entities_remove(struct entities *entities, const char *id, struct instant now)
{
	struct entity_table *table = &entities->table;
	struct entity *entity = entity_find(table, id);

	if (!entity)
		return;
	ARRAY_REMOVE(table->items, table->count, entity_place(table, id));
	entities->memory -= memory_of(entity);
	entities->table_changes++;
	entity_free(entity);
	entities_note_changed(entities, id, NULL, now);
}

/* In one pass, since there may be thousands. Returns whether it removed any. */
static bool keep_only(struct entities *entities, const struct entity_set *kept, bool keeps_current)
{
	struct entity_table *table = &entities->table;
	size_t before = table->count;

	table->count = 0;
	for (size_t i = 0; i < before; i++) {
		struct entity *entity = table->items[i];

		if ((keeps_current && !entity->is_outdated) ||
		    entity_set_covers(kept, entity->id)) {
			table->items[table->count++] = entity;
		} else {
			entities->memory -= memory_of(entity);
			entity_free(entity);
		}
	}
	if (!table->count) {
		free(table->items);
		table->items = NULL;
	}
	entities->table_changes += table->count != before;
	return table->count != before;
}

void entities_mark_outdated(struct entities *entities, const struct entity_set *ids)
{
	for (size_t i = 0; i < entities->table.count; i++) {
		struct entity *entity = entities->table.items[i];

		entity->is_outdated = entity_set_covers(ids, entity->id);
	}
}

void entities_remove_outdated(struct entities *entities, const struct entity_set *spared,
			      struct instant now)
{
	if (keep_only(entities, spared, true) && entities->table.fetched.count)
		entities_note_all_changed(entities, now);
}

void entities_begin_snapshot(struct entities *entities, const struct entity_set *fetched)
{
	keep_only(entities, fetched, false);
	entities_mark_outdated(entities, fetched);
	entity_set_free(&entities->table.fetched);
}

void entities_end_snapshot(struct entities *entities, const struct entity_set *fetched,
			   struct instant now)
{
	for (size_t i = 0; i < fetched->count; i++)
		entity_set_add(&entities->table.fetched, fetched->items[i].text);
	entities->table_changes++;
	entities_note_all_changed(entities, now);
}

void entities_forget(struct entities *entities, struct instant now)
{
	entities_begin_snapshot(entities, &(struct entity_set){ 0 });
	entities_set_precisions(entities, NULL, now);
}

void entities_set_precisions(struct entities *entities, json_t *by_id, struct instant now)
{
	json_decref(entities->precisions);
	entities->precisions = by_id;
	for (size_t i = 0; i < entities->table.count; i++) {
		struct entity *entity = entities->table.items[i];

		entity->precision = precision_of(entities, entity->id);
	}
	entities_note_all_changed(entities, now);
}
