/* When each entity last changed, and each domain as far as a template that loops over it is told.
 *
 * In a large house something changes all the time, and a loop over it is costly. So while changes
 * keep coming, a domain gets a new stamp only once a second. A change after a quiet second gets one
 * at once. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/array.h"
#include "proto/base/hash.h"
#include "store/internal.h"

#define REST SECOND

enum { LARGE_HOUSE = 200 }; /* entities; with fewer, loops follow every change */
enum { MAX_DOMAINS = 256 }; /* further ones share the stamp of all entities */

struct domain_stamp {
	uint64_t name_hash, stamp;
	msec changed_at, stamped_at;
	msec due; /* of the stamp for a change that waits, or NEVER */
};

static uint64_t hash_of_domain(const char *id)
{
	return hash_add(HASH_START, id, strcspn(id, "."));
}

static struct domain_stamp *find_domain(const struct entities *entities, const char *id)
{
	uint64_t hash = hash_of_domain(id);

	for (size_t i = 0; i < entities->domain_count; i++)
		if (entities->domains[i].name_hash == hash)
			return &entities->domains[i];
	return NULL;
}

static void set_stamp(struct domain_stamp *domain, uint64_t stamp, msec now)
{
	domain->stamp = stamp;
	domain->stamped_at = now;
	domain->due = NEVER;
}

static void note_domain(struct entities *entities, const char *id, uint64_t stamp, msec now)
{
	struct domain_stamp *domain = find_domain(entities, id);

	if (!domain && entities->domain_count == MAX_DOMAINS)
		return;
	if (!domain) {
		ARRAY_APPEND(entities->domains, entities->domain_count,
			     { hash_of_domain(id), .changed_at = now - REST });
		domain = &entities->domains[entities->domain_count - 1];
	}
	domain->due = domain->stamped_at + REST;
	if (entities->table.count <= LARGE_HOUSE ||
	    now - earliest(domain->changed_at, domain->stamped_at) >= REST)
		set_stamp(domain, stamp, now);
	domain->changed_at = now;
}

/* A snapshot, during which nothing counts as fetched, is noted as a whole at its end. */
void entities_note_changed(struct entities *entities, const char *id, struct entity *entity,
			   struct instant now)
{
	if (!entities->table.fetched.count)
		return;

	uint64_t stamp = entities->any_stamp = store_next_stamp(entities->store);

	*(entity ? &entity->stamp : &entities->removal_stamp) = stamp;
	note_domain(entities, ALL_ENTITIES, stamp, now.mono);
	note_domain(entities, id, stamp, now.mono);
	histories_follow(entities->store, now);
}

void entities_note_all_changed(struct entities *entities, struct instant now)
{
	entities->all_stamp = entities->any_stamp = store_next_stamp(entities->store);
	free(entities->domains);
	entities->domains = NULL;
	entities->domain_count = 0;
	histories_follow(entities->store, now);
}

msec entities_stamp_due_domains(struct entities *entities, struct instant now)
{
	uint64_t stamp = 0;
	msec next = NEVER;

	for (size_t i = 0; i < entities->domain_count; i++) {
		struct domain_stamp *domain = &entities->domains[i];

		if (now.mono >= domain->due) {
			stamp = stamp ? stamp : store_next_stamp(entities->store);
			set_stamp(domain, stamp, now.mono);
		}
		next = earliest(next, domain->due);
	}
	if (stamp)
		histories_follow(entities->store, now);
	return next;
}

/* 0 if nothing has changed. */
static uint64_t stamp_of_domain(const struct entities *entities, const char *pattern)
{
	const struct domain_stamp *domain =
		*pattern == '*' ? entities->domains : find_domain(entities, pattern);

	if (!domain && entities->domain_count == MAX_DOMAINS)
		domain = entities->domains;
	return domain ? domain->stamp : 0;
}

uint64_t entities_stamp(const struct entities *entities, const char *pattern)
{
	if (!pattern)
		return entities->any_stamp;

	const struct entity *entity = entity_find(&entities->table, pattern);
	uint64_t stamp = entity ? entity->stamp : entities->removal_stamp;

	if (strchr(pattern, '*'))
		stamp = stamp_of_domain(entities, pattern);
	return stamp > entities->all_stamp ? stamp : entities->all_stamp;
}
