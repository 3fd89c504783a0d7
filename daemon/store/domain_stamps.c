#include "store/domain_stamps.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/hash.h"

#define REST SECOND

enum { MAX_DOMAINS = 256 }; /* further ones share the stamp of all entities */

struct domain_stamp {
	uint64_t name_hash, stamp;
	msec changed_at, stamped_at;
	bool is_waiting;
};

static uint64_t hash_of_domain(const char *id)
{
	return hash_add(HASH_START, id, strcspn(id, "."));
}

static struct domain_stamp *find(const struct domain_stamps *stamps, const char *id)
{
	uint64_t hash = hash_of_domain(id);

	for (size_t i = 0; i < stamps->count; i++)
		if (stamps->items[i].name_hash == hash)
			return &stamps->items[i];
	return NULL;
}

static void set_stamp(struct domain_stamp *domain, uint64_t stamp, msec now)
{
	domain->stamp = stamp;
	domain->stamped_at = now;
	domain->is_waiting = false;
}

static void note_domain(struct domain_stamps *stamps, const char *id, uint64_t stamp, bool may_wait,
			msec now)
{
	struct domain_stamp *domain = find(stamps, id);

	if (!domain && stamps->count == MAX_DOMAINS)
		return;
	if (!domain) {
		stamps->items = xreallocarray(stamps->items, stamps->count + 1, sizeof *domain);
		domain = &stamps->items[stamps->count++];
		*domain = (struct domain_stamp){ hash_of_domain(id), .changed_at = now - REST };
	}
	domain->is_waiting = true;
	if (!may_wait || now - earliest(domain->changed_at, domain->stamped_at) >= REST)
		set_stamp(domain, stamp, now);
	domain->changed_at = now;
}

void domain_stamps_note(struct domain_stamps *stamps, const char *id, uint64_t stamp, bool may_wait,
			msec now)
{
	note_domain(stamps, "*", stamp, may_wait, now);
	note_domain(stamps, id, stamp, may_wait, now);
}

msec domain_stamps_deadline(const struct domain_stamps *stamps)
{
	msec deadline = NEVER;

	for (size_t i = 0; i < stamps->count; i++)
		if (stamps->items[i].is_waiting)
			deadline = earliest(deadline, stamps->items[i].stamped_at + REST);
	return deadline;
}

void domain_stamps_advance(struct domain_stamps *stamps, uint64_t stamp, msec now)
{
	for (size_t i = 0; i < stamps->count; i++)
		if (stamps->items[i].is_waiting && now >= stamps->items[i].stamped_at + REST)
			set_stamp(&stamps->items[i], stamp, now);
}

uint64_t domain_stamp(const struct domain_stamps *stamps, const char *pattern)
{
	const struct domain_stamp *domain = *pattern == '*' ? stamps->items : find(stamps, pattern);

	if (!domain && stamps->count == MAX_DOMAINS)
		domain = stamps->items;
	return domain ? domain->stamp : 0;
}

void domain_stamps_free(struct domain_stamps *stamps)
{
	free(stamps->items);
	*stamps = (struct domain_stamps){ 0 };
}
