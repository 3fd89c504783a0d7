#include "services/mqtt/incoming/subscriptions.h"

#include <stdlib.h>
#include <string.h>

#include "hub/routes.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/hash.h"
#include "services/mqtt/outgoing/discovery.h"

/* A subscription identifier has 28 bits, and is never 0. */
enum { ROUND_BITS = 10, FILTER_BITS = 18, ROUNDS = (1 << ROUND_BITS) - 1 };

static uint32_t filter_hash(const struct mqtt_subscription *subscription)
{
	uint64_t hash = hash_add(HASH_START, subscription->filter, strlen(subscription->filter));

	return (uint32_t)(hash ^ hash >> 32) & ((1U << FILTER_BITS) - 1);
}

uint32_t subscription_identifier(const struct mqtt_subscription *subscription, unsigned round)
{
	return filter_hash(subscription) << ROUND_BITS | (1 + round % ROUNDS);
}

bool subscription_owns(const struct mqtt_subscription *subscription, uint32_t identifier)
{
	return !identifier || identifier == subscription->state.identifier ||
	       identifier >> ROUND_BITS == filter_hash(subscription);
}

/* Takes over the filter. */
static void add_filter(struct subscriptions *all, char *filter, enum purpose purpose,
		       struct source_reader *reader)
{
	ARRAY_APPEND(all->items, all->count,
		     { .filter = filter, .purpose = purpose, .readers = reader });
}

static void add_routes(struct subscriptions *all, const char *base)
{
	const struct route *route;

	for (size_t i = 0; (route = route_at(i)); i++) {
		bool is_event = route->effect == EFFECT_EVENT || route->effect == EFFECT_LINES;

		add_filter(all, xasprintf("%s/%s", base, route->filter),
			   is_event ? PURPOSE_EVENTS : PURPOSE_STATES, NULL);
	}
}

static int compare_filter(const void *filter, const void *subscription)
{
	return strcmp(filter, ((const struct mqtt_subscription *)subscription)->filter);
}

static int compare_filters(const void *a, const void *b)
{
	return compare_filter(((const struct mqtt_subscription *)a)->filter, b);
}

static void join_equal_filters(struct subscriptions *all)
{
	size_t count = 1;

	qsort(all->items, all->count, sizeof *all->items, compare_filters);
	for (size_t i = 1; i < all->count; i++) {
		struct mqtt_subscription *last = &all->items[count - 1], next = all->items[i];

		if (strcmp(last->filter, next.filter) != 0) {
			all->items[count++] = next;
			continue;
		}
		if (next.readers) {
			next.readers->next = last->readers;
			last->readers = next.readers;
		} else {
			last->purpose = next.purpose;
		}
		free(next.filter);
	}
	all->count = count;
}

static void inherit(struct mqtt_subscription *fresh, const struct mqtt_subscription *old)
{
	if (!old)
		return;

	bool is_due = fresh->purpose != old->purpose || old->state.is_refused;

	for (const struct source_reader *reader = fresh->readers; reader; reader = reader->next)
		is_due |= reader->is_new;
	fresh->state = old->state;
	if (is_due)
		fresh->state.stage = SUBSCRIPTION_DUE;
}

struct subscriptions subscriptions_plan(const struct mqtt_settings *settings,
					struct mqtt_sources *sources,
					const struct subscriptions *old)
{
	struct subscriptions all = { 0 };

	add_routes(&all, settings->base);
	for (size_t i = 0; i < settings->groups.count; i++)
		add_routes(&all, settings->groups.items[i]);
	add_filter(&all, xasprintf("%s/" TOPIC_STATE, settings->base), PURPOSE_STATE_MARKER, NULL);
	add_filter(&all, discovery_topic(settings), PURPOSE_DISCOVERY, NULL);
	if (settings->discovery)
		add_filter(&all, xstrdup(DISCOVERY_BIRTH_TOPIC), PURPOSE_DISCOVERY, NULL);
	for (size_t i = 0; i < sources->count; i++)
		add_filter(&all, xstrdup(sources->items[i].filter), PURPOSE_SOURCES,
			   &sources->items[i]);
	join_equal_filters(&all);
	for (size_t i = 0; i < all.count; i++)
		inherit(&all.items[i], subscriptions_find(old, all.items[i].filter));
	all.found = xcalloc(all.count, sizeof(struct mqtt_subscription *));
	return all;
}

void subscriptions_free(struct subscriptions *subscriptions)
{
	for (size_t i = 0; i < subscriptions->count; i++)
		free(subscriptions->items[i].filter);
	free(subscriptions->items);
	free((void *)subscriptions->found);
}

struct mqtt_subscription *subscriptions_find(const struct subscriptions *subscriptions,
					     const char *filter)
{
	if (!subscriptions->count)
		return NULL;
	return bsearch(filter, subscriptions->items, subscriptions->count,
		       sizeof *subscriptions->items, compare_filter);
}

typedef struct mqtt_subscription *match;

/* Matching a topic is a binary search for each of its levels. A range is a run of the sorted
 * filters that have their first `shared` bytes in common. */
struct range {
	struct mqtt_subscription *first;
	size_t count, shared;
};

/* Counts the filters whose next bytes sort before these bytes; if inclusive, equal ones too. */
static size_t count_before(struct range range, const char *bytes, size_t length, bool inclusive)
{
	size_t low = 0, high = range.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;
		int order = strncmp(range.first[middle].filter + range.shared, bytes, length);

		if (order < 0 || (inclusive && order == 0))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The filters that continue with these bytes, which may include the terminator. */
static struct range narrow(struct range range, const char *bytes, size_t length)
{
	size_t start = count_before(range, bytes, length, false);
	size_t end = count_before(range, bytes, length, true);

	return (struct range){ range.first + start, end - start, range.shared + length };
}

static match *collect(struct range range, match *found)
{
	for (size_t i = 0; i < range.count; i++)
		*found++ = &range.first[i];
	return found;
}

static match *match_level(struct range range, const char *topic, match *found);

/* range has matched a level; rest is what follows that level in the topic. */
static match *match_rest(struct range range, const char *rest, match *found)
{
	if (!range.count)
		return found;
	if (*rest)
		return match_level(narrow(range, "/", 1), rest + 1, found);
	found = collect(narrow(range, "", sizeof ""), found);
	return collect(narrow(range, "/#", sizeof "/#"), found);
}

static match *match_level(struct range range, const char *topic, match *found)
{
	size_t length = strcspn(topic, "/");

	if (!range.count)
		return found;
	/* Wildcards sort early. At the start they do not match the broker's own $ topics. */
	if ((unsigned char)range.first->filter[range.shared] <= '+' &&
	    (range.shared || *topic != '$')) {
		found = collect(narrow(range, "#", sizeof "#"), found);
		found = match_rest(narrow(range, "+", 1), topic + length, found);
	}
	/* No topic may hold a wildcard; one that does must not be found a second time. */
	if (length == 1 && (*topic == '+' || *topic == '#'))
		return found;
	return match_rest(narrow(range, topic, length), topic + length, found);
}

size_t subscriptions_match(const struct subscriptions *subscriptions, const char *topic)
{
	struct range all = { subscriptions->items, subscriptions->count, 0 };

	return (size_t)(match_level(all, topic, subscriptions->found) - subscriptions->found);
}
