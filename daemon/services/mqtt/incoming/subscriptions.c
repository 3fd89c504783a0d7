#include "services/mqtt/incoming/subscriptions.h"

#include <stdlib.h>
#include <string.h>

#include "hub/routes.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "services/mqtt/outgoing/discovery.h"
#include "services/mqtt/topics.h"

/* An identifier has 28 bits, and is never 0. */
enum { ROUND_BITS = 10, FILTER_BITS = 18, ROUNDS = (1 << ROUND_BITS) - 1 };

static uint32_t mark_of(const struct mqtt_subscription *subscription)
{
	uint64_t hash = hash_add(HASH_START, subscription->filter, strlen(subscription->filter));

	return (uint32_t)(hash ^ hash >> 32) & ((1U << FILTER_BITS) - 1);
}

uint32_t subscription_identifier(const struct mqtt_subscription *subscription, unsigned round)
{
	return mark_of(subscription) << ROUND_BITS | (1 + round % ROUNDS);
}

bool subscription_owns(const struct mqtt_subscription *subscription, uint32_t identifier)
{
	return !identifier || identifier == subscription->state.identifier ||
	       identifier >> ROUND_BITS == mark_of(subscription);
}

/* Takes over the filter. */
static void need(struct subscriptions *all, char *filter, enum purpose purpose, struct feed *feed)
{
	all->items = xreallocarray(all->items, all->count + 1, sizeof *all->items);
	all->items[all->count++] =
		(struct mqtt_subscription){ .filter = filter, .purpose = purpose, .feeds = feed };
}

static void need_routes(struct subscriptions *all, const char *base)
{
	const struct route *route;

	for (size_t i = 0; (route = route_at(i)); i++) {
		bool is_event = route->effect == EFFECT_EVENT || route->effect == EFFECT_LINES;

		need(all, xasprintf("%s/%s", base, route->filter),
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
		if (next.feeds) {
			next.feeds->next = last->feeds;
			last->feeds = next.feeds;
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

	for (const struct feed *feed = fresh->feeds; feed; feed = feed->next)
		is_due |= feed->is_new;
	fresh->state = old->state;
	if (is_due)
		fresh->state.stage = SUBSCRIPTION_DUE;
}

struct subscriptions subscriptions_plan(const struct mqtt_settings *settings, struct feeds *feeds,
					const struct subscriptions *old)
{
	struct subscriptions all = { 0 };

	need_routes(&all, settings->base);
	for (size_t i = 0; i < settings->groups.count; i++)
		need_routes(&all, settings->groups.items[i]);
	need(&all, xasprintf("%s/" TOPIC_STATE, settings->base), PURPOSE_WITNESS, NULL);
	need(&all, discovery_topic(settings), PURPOSE_DISCOVERY, NULL);
	if (settings->discovery)
		need(&all, xstrdup(DISCOVERY_BIRTH_TOPIC), PURPOSE_DISCOVERY, NULL);
	for (size_t i = 0; i < feeds->count; i++)
		need(&all, xstrdup(feeds->items[i].source->topic), PURPOSE_NONE, &feeds->items[i]);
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
