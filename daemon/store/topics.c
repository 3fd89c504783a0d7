#include "store/topics.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Sorted filters that have their first `shared` bytes in common: a subtree, without the tree. */
struct range {
	const struct subscription *first;
	size_t count, shared;
};

static int compare_filters(const void *a, const void *b)
{
	return strcmp(((const struct subscription *)a)->filter,
		      ((const struct subscription *)b)->filter);
}

void topics_sort(struct subscription *subscriptions, size_t count)
{
	if (count)
		qsort(subscriptions, count, sizeof *subscriptions, compare_filters);
}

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

static void **collect(struct range range, void **found)
{
	for (size_t i = 0; i < range.count; i++)
		*found++ = range.first[i].subscriber;
	return found;
}

static void **match_level(struct range range, const char *topic, void **found);

/* range has matched a level; rest is what follows that level in the topic. */
static void **match_rest(struct range range, const char *rest, void **found)
{
	if (!range.count)
		return found;
	if (*rest)
		return match_level(narrow(range, "/", 1), rest + 1, found);
	found = collect(narrow(range, "", sizeof ""), found);
	return collect(narrow(range, "/#", sizeof "/#"), found);
}

static void **match_level(struct range range, const char *topic, void **found)
{
	size_t length = strcspn(topic, "/");

	/* A wildcard at the start does not match the broker's own $ topics. */
	if (range.shared || *topic != '$') {
		found = collect(narrow(range, "#", sizeof "#"), found);
		found = match_rest(narrow(range, "+", 1), topic + length, found);
	}
	/* No topic may hold a wildcard; one that does must not be found a second time. */
	if (length == 1 && (*topic == '+' || *topic == '#'))
		return found;
	return match_rest(narrow(range, topic, length), topic + length, found);
}

size_t topics_match(const struct subscription *sorted, size_t count, const char *topic,
		    void **found)
{
	if (!count)
		return 0;
	return (size_t)(match_level((struct range){ sorted, count, 0 }, topic, found) - found);
}
