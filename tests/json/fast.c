/* The fast path against Jansson, on valid documents that are damaged at random. */
#include "json/fast.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "tests/unit.h"
#include "text/text.h"
#include "json/lenient.h"

enum { ROUNDS = 20000, NOW = 7 };

static const char *const documents[] = {
	"{\"t\":-21.5,\"on\":true, "
	"\"l\":[0,null,[],{},\"\"],\"s\":\"\\\"é\\n\",\"o\":{\"\":false}}",
	("{\"t\":-21.5,\"u\":true, \"l\":[-0,null,[],{},\"\",false,0,1,2,3,4,5,6,7,8,9,10],\n"
	 "\"n\":123456789012345,\"o\":{\"\":\"a b\"},\"E\":-0.0}"),
	/* One change repeats a key, passes EXACT_DIGITS, or makes an exponent. */
	"[{\"0\":1,\"1\":2,\"9\":3},999999999999999,0.1234567890123,1019]",
};

/* Replaces or removes a byte, up to three times. The caller frees the text. */
static char *damaged_document(uint64_t *seed)
{
	static const char bytes[] = "{}[]\",:\\ \n\t-.019eEutn\x01\x7f\x80\xc3\xff";
	char *text = xstrdup(documents[random_below(seed, ARRAY_LEN(documents))]);

	for (uint32_t flaws = random_below(seed, 4); flaws; flaws--) {
		char *at = text + random_below(seed, (uint32_t)strlen(text));

		if (random_below(seed, 2))
			*at = bytes[random_below(seed, sizeof bytes - 1)];
		else
			memmove(at, at + 1, strlen(at));
	}
	return text;
}

/* As a payload is read where the fast path declines it. */
static struct datum parse_by_jansson(const char *text)
{
	char *utf8 = text_to_utf8(text, strlen(text));
	json_t *json = json_parse_lenient(utf8, MAX_JSON_DEPTH, NULL);
	struct datum datum;

	if (!json)
		fail_msg("only the fast path accepts %s", text);
	assert_true(datum_from_json(json, NOW, MAX_JSON_DEPTH, &datum));
	json_decref(json);
	free(utf8);
	return datum;
}

static void what_passes_the_check_is_json_within_the_bound(void **state)
{
	uint64_t seed = 1;
	size_t accepted = 0;

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		char *text = damaged_document(&seed);
		size_t bound = json_fast_check(text, strlen(text));

		if (bound) {
			struct datum datum = parse_by_jansson(text);

			accepted++;
			if (datum_memory(&datum) + strlen(text) > bound)
				fail_msg("%s needs more than %zu bytes", text, bound);
			datum_free(&datum);
		}
		free(text);
	}
	assert_in_range(accepted, ROUNDS / 4, ROUNDS * 3 / 4);
}

static bool are_equal(const struct datum *a, const struct datum *b)
{
	if (a->kind != b->kind || a->count != b->count || a->heard != b->heard ||
	    (a->key && strcmp(a->key, b->key) != 0))
		return false;
	if (a->kind == DATUM_TEXT)
		return strcmp(a->text, b->text) == 0;
	for (size_t i = 0; i < a->count; i++)
		if (!are_equal(&a->members[i], &b->members[i]))
			return false;
	return datum_has_members(a) || a->number == b->number;
}

static void it_parses_as_jansson_does(void **state)
{
	uint64_t seed = 1;
	size_t accepted = 0;

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		char *text = damaged_document(&seed);
		struct datum fast;

		if (json_fast_parse(text, strlen(text), NOW, &fast)) {
			struct datum slow = parse_by_jansson(text);

			accepted++;
			if (!are_equal(&fast, &slow))
				fail_msg("the fast path and Jansson differ on %s", text);
			datum_free(&slow);
			datum_free(&fast);
		}
		free(text);
	}
	assert_in_range(accepted, ROUNDS / 8, ROUNDS / 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_passes_the_check_is_json_within_the_bound),
		cmocka_unit_test(it_parses_as_jansson_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
