/* The walk over JSON, against Jansson's parser. */
#include "json/span.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "tests/unit.h"

static const char *const words[] = { "", "a", "\"", "\\", "\\\"", "]}", "{[", ",:", "é\n" };

static json_t *random_json(uint64_t *seed, int depth)
{
	uint32_t kind = random_below(seed, depth ? 7 : 3);

	if (kind == 0)
		return json_string(words[random_below(seed, ARRAY_LEN(words))]);
	if (kind == 1)
		return json_real((random_below(seed, 2000) - 1000.0) / 8);
	if (kind == 2)
		return random_below(seed, 2) ? json_null() : json_true();

	json_t *container = kind % 2 ? json_array() : json_object();

	for (uint32_t left = random_below(seed, 5); left; left--) {
		json_t *member = random_json(seed, depth - 1);

		if (json_is_array(container))
			json_array_append_new(container, member);
		else
			json_object_set_new(container, words[random_below(seed, ARRAY_LEN(words))],
					    member);
	}
	return container;
}

/* Builds the tree by walking every level. NULL if the walk finds it malformed. */
static json_t *rebuild(struct json_span span)
{
	if (!span.length || !strchr("[{", *span.start))
		return json_loadb(span.start, span.length, JSON_DECODE_ANY, NULL);

	bool is_list = *span.start == '[', sound = true;
	struct json_walk walk = is_list ? json_walk_list(span) : json_walk_object(span);
	json_t *container = is_list ? json_array() : json_object();

	while (sound && json_walk_next(&walk)) {
		json_t *key = rebuild(walk.key), *member = rebuild(walk.value);

		sound = (is_list ? json_array_append_new(container, member)
				 : json_object_set_new(container, json_string_value(key),
						       member)) == 0;
		json_decref(key);
	}
	if (sound && !walk.malformed)
		return container;
	json_decref(container);
	return NULL;
}

/* Returns whether it is JSON. */
static bool check_agreement(const char *text)
{
	json_t *parsed = json_loads(text, JSON_DECODE_ANY, NULL);
	json_t *walked = rebuild(span_of_text(text, strlen(text)));
	bool is_json = parsed;

	if ((parsed || walked) && !json_equal(parsed, walked))
		fail_msg("the walk and the parser differ on: %s", text);
	json_decref(parsed);
	json_decref(walked);
	return is_json;
}

static void a_whole_walk_accepts_and_gives_what_the_parser_does(void **state)
{
	static const char damage[] = "\"\\,:[]{} 1";
	uint64_t seed = 1;
	int refused = 0;

	(void)state;
	for (int round = 0; round < 3000; round++) {
		json_t *json = random_json(&seed, 4);
		char *text = json_dumps(json, JSON_ENCODE_ANY |
						      (round % 2 ? JSON_INDENT(1) : JSON_COMPACT));

		assert_true(check_agreement(text));
		/* One time in ten or so this is the terminator, and cuts the text short. */
		text[random_below(&seed, (uint32_t)strlen(text))] =
			damage[random_below(&seed, sizeof damage)];
		refused += !check_agreement(text);
		free(text);
		json_decref(json);
	}
	assert_in_range(refused, 1000, 2900);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_whole_walk_accepts_and_gives_what_the_parser_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
