#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/mqtt/incoming/subscriptions.h"
#include "tests/unit.h"
#include <mosquitto.h>

/* Levels that sort on both sides of the separator and the wildcards, and start one another. */
static char *invent(uint64_t *seed, bool is_filter)
{
	static const char *const levels[] = { "a", "ab", "a b", "a-", "!", "$s", "", "+" };
	uint32_t depth = 1 + random_below(seed, 3);
	struct strbuf text = { 0 };

	for (uint32_t i = 0; i < depth; i++) {
		const char *level = levels[random_below(seed, ARRAY_LEN(levels) - !is_filter)];

		if (is_filter && i == depth - 1 && random_below(seed, 4) == 0)
			level = "#";
		strbuf_printf(&text, "%s%s", i ? "/" : "", depth == 1 && !*level ? "a" : level);
	}
	return strbuf_take(&text);
}

static void a_topic_finds_the_filters_that_libmosquitto_says_it_matches(void **state)
{
	enum { SOURCES = 200 };
	char base[] = "a", prefix[] = "ab";
	struct mqtt_settings settings = { .base = base, .discovery_prefix = prefix };
	struct source_reader items[SOURCES] = { 0 };
	struct mqtt_sources sources = { .items = items, .count = SOURCES };
	uint64_t seed = 1;

	(void)state;
	for (size_t i = 0; i < SOURCES; i++) {
		items[i].filter = invent(&seed, true);
	}

	struct subscriptions all =
		subscriptions_plan(&settings, &sources, &(struct subscriptions){ 0 });

	for (int round = 0; round < 2000; round++) {
		char *topic = invent(&seed, false);
		size_t count = subscriptions_match(&all, topic);

		for (size_t i = 0; i < all.count; i++) {
			size_t found = 0;
			bool matches;

			mosquitto_topic_matches_sub(all.items[i].filter, topic, &matches);
			for (size_t k = 0; k < count; k++)
				found += all.found[k] == &all.items[i];
			if (found != matches)
				fail_msg("%s found %s %zu times", topic, all.items[i].filter,
					 found);
		}
		free(topic);
	}
	subscriptions_free(&all);
	for (size_t i = 0; i < SOURCES; i++)
		free(items[i].filter);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_topic_finds_the_filters_that_libmosquitto_says_it_matches),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
