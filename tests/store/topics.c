/* The topic index against a plain reading of MQTT's rules. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/strbuf.h"
#include "store/topics.h"
#include "tests/template/fixture.h"

enum { FILTERS = 60 };

static bool matches(const char *filter, const char *topic)
{
	size_t wanted = strcspn(filter, "/"), level = strcspn(topic, "/");

	if (*filter == '#')
		return true;
	if (*filter != '+' && (wanted != level || strncmp(filter, topic, level) != 0))
		return false;
	if (!topic[level])
		return !filter[wanted] || strcmp(filter + wanted, "/#") == 0;
	return filter[wanted] && matches(filter + wanted + 1, topic + level + 1);
}

static char *invent(uint64_t *seed, bool wildcards)
{
	static const char *const levels[] = { "a", "ab", "a b", "", "$SYS", "ü", "+", "#" };
	struct strbuf text = { 0 };

	for (uint32_t more = random_below(seed, 4);; more--) {
		const char *level =
			levels[random_below(seed, ARRAY_LEN(levels) - (wildcards ? 0 : 2))];

		strbuf_puts(&text, level);
		if (!more || *level == '#')
			return strbuf_take(&text);
		strbuf_putc(&text, '/');
	}
}

static void each_matching_filter_is_found_once(void **state)
{
	uint64_t seed = 3;

	(void)state;
	for (int round = 0; round < 3000; round++) {
		struct subscription subscriptions[FILTERS];
		void *found[FILTERS];
		char *topic = invent(&seed, false);

		for (size_t i = 0; i < FILTERS; i++) {
			char *filter = invent(&seed, true);

			subscriptions[i] = (struct subscription){ filter, filter };
		}
		topics_sort(subscriptions, FILTERS);

		size_t count = topics_match(subscriptions, FILTERS, topic, found);

		for (size_t i = 0; i < FILTERS; i++) {
			const char *filter = subscriptions[i].filter;
			bool hidden = *topic == '$' && (*filter == '+' || *filter == '#');
			size_t times = 0;

			for (size_t j = 0; j < count; j++)
				times += found[j] == filter;
			assert_int_equal(times, !hidden && matches(filter, topic));
			free(subscriptions[i].subscriber);
		}
		free(topic);
	}
}

static void a_wildcard_in_a_topic_does_not_match_twice(void **state)
{
	struct subscription only = { "+/+", NULL };
	void *found[4];

	(void)state;
	assert_int_equal(topics_match(&only, 1, "+/+", found), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(each_matching_filter_is_found_once),
		HOME_TEST(a_wildcard_in_a_topic_does_not_match_twice),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
