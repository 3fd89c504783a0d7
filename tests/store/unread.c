/* A payload whose reading is put off behaves as one that is read at once. */
#include <stdlib.h>
#include <string.h>

#include "store/internal.h"
#include "store/skim.h"
#include "tests/store/feeding.h"

#define SENSOR                       \
	"{\"t\":-21.5,\"on\":true, " \
	"\"l\":[0,null,[],{},\"\"],\"s\":\"\\\"é\\n\",\"o\":{\"\":false}}"

static void damage(char *text, uint64_t *seed)
{
	static const char bytes[] = "{}[]\",:\\ \n\t-.019eEutn\x01\x7f\x80\xc3\xff";
	char *at = text + random_below(seed, (uint32_t)strlen(text));

	if (random_below(seed, 2))
		*at = bytes[random_below(seed, sizeof bytes - 1)];
	else
		memmove(at, at + 1, strlen(at));
}

static void what_is_skimmed_is_json_within_its_bound(void **state)
{
	uint64_t seed = 1;
	size_t skimmed = 0;

	(void)state;
	for (int round = 0; round < 20000; round++) {
		char text[] = SENSOR;
		struct payload payload;

		for (int flaws = round % 4; flaws; flaws--)
			damage(text, &seed);

		size_t bound = payload_skim(text, strlen(text));

		if (!bound)
			continue;
		skimmed++;
		assert_true(payload_read(text, strlen(text), 0, &payload, &home.error));
		if (!payload.is_json || datum_memory(&payload.value) + strlen(text) > bound)
			fail_msg("%s", text);
		payload_free(&payload);
	}
	assert_in_range(skimmed, 5500, 10000);
}

/* Only the slow way passes over a tab. */
static void the_quick_way_reads_what_jansson_reads(void **state)
{
	uint64_t seed = 1;
	size_t quick = 0;

	(void)state;
	for (int round = 0; round < 20000; round++) {
		char text[] =
			"\t{\"t\":-21.5,\"u\":true, \"l\":[-0,null,[],{},\"\",false,0,1,2,3,4,5,"
			"6,7,8,9,10],\n\"n\":123456789012345,\"o\":{\"\":\"a b\"},\"E\":-0.0}";
		struct payload slow;
		struct datum datum;

		for (int flaws = round % 4; flaws; flaws--)
			damage(text + 1, &seed);
		if (!payload_read_plain(text + 1, strlen(text + 1), 7, &datum))
			continue;
		quick++;
		assert_true(payload_read(text, strlen(text), 7, &slow, &home.error));

		json_t *ours = datum_to_json(&datum), *theirs = datum_to_json(&slow.value);

		if (!json_equal(ours, theirs) || datum.heard != 7 ||
		    datum_memory(&datum) != datum_memory(&slow.value))
			fail_msg("%s", text);
		json_decref(ours);
		json_decref(theirs);
		datum_free(&datum);
		payload_free(&slow);
	}
	assert_in_range(quick, 5500, 10000);
}

static bool is_unread(const char *name)
{
	return source_named(home.store, name)->unread;
}

static void it_is_read_when_needed_and_keeps_its_age(void **state)
{
	(void)state;
	given("[source a]\ntopic = a\nstale = 10s\n");
	assert_taken("a", "{\"t\":1}");
	assert_taken("a", SENSOR);
	advance(9 * SECOND);
	assert_true(store_holds(home.store, "a", NULL));
	assert_true(is_unread("a"));
	assert_gives("{{ a.t }} {{ a.t | age }}", "-21.5 9");
	assert_false(is_unread("a"));
	assert_taken("a", SENSOR);
	assert_taken("a", "text");
	assert_gives("{{ a }}", "text");
	assert_taken("a", SENSOR);
	store_forget(home.store, "a", home.now);
	assert_gives("{{ a.t }}", "--");
	assert_int_equal(home.store->memory, 0);
}

static void it_is_saved_and_merged_with(void **state)
{
	(void)state;
	given("[source a]\ntopic = a\n");
	assert_taken("a", "{\"t\":1}");

	json_t *saved = store_save_part(home.store, STORE_SOURCES, home.now);
	int t = 0;

	json_unpack(saved, "{s{s{s{si}}}}", "a", "entry", "value", "t", &t);
	assert_int_equal(t, 1);
	json_decref(saved);
	assert_taken("a", "{\"t\":2}");
	given("[source a]\ntopic = a\nmerge = yes\n");
	assert_taken("a", "{\"h\":3}");
	assert_gives("{{ a.t }} {{ a.h }}", "2 3");
	assert_int_equal(home.store->memory, datum_memory(&source_named(home.store, "a")->value));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		STORE_TEST(what_is_skimmed_is_json_within_its_bound),
		STORE_TEST(the_quick_way_reads_what_jansson_reads),
		STORE_TEST(it_is_read_when_needed_and_keeps_its_age),
		STORE_TEST(it_is_saved_and_merged_with),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
