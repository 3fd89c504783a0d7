/* Finds the filters that a topic matches, by binary search one level at a time. */
#include <string.h>

#include "services/mqtt/incoming/subscriptions.h"

typedef struct mqtt_subscription *match;

/* Sorted filters that have their first `shared` bytes in common: a subtree, without the tree. */
struct range {
	struct mqtt_subscription *first;
	size_t count, shared;
};

/* How many filters go on with less than these bytes, or with no more than them. */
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

/* The filters that go on with these bytes; the last of them may be the terminator. */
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
