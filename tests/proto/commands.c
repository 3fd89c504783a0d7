#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/command.h"
#include "proto/quote.h"
#include "tests/unit.h"

static struct error error;

/* The result points into a buffer that the next call overwrites. */
static bool try_parse(const char *line, struct command *out)
{
	static char buffer[256];

	snprintf(buffer, sizeof buffer, "%s", line);
	return command_parse(buffer, out, &error);
}

static struct command parse(const char *line)
{
	struct command command;

	if (!try_parse(line, &command))
		fail_msg("%s: %s", line, error.text);
	return command;
}

static void text_is_the_rest_of_the_line_as_it_stands(void **state)
{
	static const char *const cases[][2] = {
		{ "say temp=21", "temp=21" },
		{ "say for=2s -- for=3s", "for=3s" },
		{ "SAY FOR=2s  priority=ALERT  two blanks ", " two blanks " },
		{ "say --x", "--x" },
		{ "say for you", "for you" },
		{ "set a 1   in\tdented", "  in\tdented" },
		{ "set a 1 \"two\\nrows \\u00fc\\ud83d\\udd14\"", "two\nrows ü🔔" },
		{ "set a 1 \"a\" and \"b\"", "\"a\" and \"b\"" },
		{ "set a 1 \"C:\\dos\"", "\"C:\\dos\"" },
		{ "set a 1 \"unclosed\\", "\"unclosed\\" },
		{ "set a 1 \"\\u0000x\\ud800\"", "x\xef\xbf\xbd" },
		{ "\xef\xbb\xbfsay {{ 1/0 }} %s %n", "{{ 1/0 }} %s %n" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++)
		assert_string_equal(parse(cases[i][0]).text, cases[i][1]);
	assert_null(parse("set a 1").text);
}

static void options_are_marked_as_given(void **state)
{
	struct options options = parse("say id=door for=forever bar=42% blink=1 x").options;

	(void)state;
	assert_string_equal(options.id, "door");
	assert_true(options.duration == NEVER && options.bar == 42 && options.blink);
	assert_false(option_in(options.given, OPTION_PRIORITY));

	struct options merged = default_message_options;

	options_overlay(&merged, &options);
	assert_true(merged.duration == NEVER && merged.priority == PRIORITY_HIGH);
}

static void mistakes_say_what_to_do(void **state)
{
	static const char *const cases[][2] = {
		{ "Hello world", "say TEXT" },
		{ "dimsiss", "did you mean \"dismiss\"" },
		{ "say", "missing TEXT" },
		{ "say for=soon x", "for: \"soon\" is not a duration" },
		{ "say bar=101 x", "0 to 100" },
		{ "set a", "use: set NAME ROW [TEXT]" },
		{ "set a 0 x", "1 to 32, or all" },
		{ "set a 33 x", "limit of 32 rows" },
		{ "set a/b 1 x", "is not a name" },
		{ "screen a dwel=1", "did you mean \"dwell\"" },
		{ "screen a for=1", "use one of priority" },
		{ "screen a dwell", "no value for dwell" },
		{ "screen a priority=top", "hidden, low, normal, high or alert" },
		{ "var a-b 1", "use _ for -" },
		{ "power auto", "use on|off" },
		{ "get json", "use: get [pixels]" },
		{ "next 2", "unexpected 2" },
	};
	struct command command;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		assert_false(try_parse(cases[i][0], &command));
		if (!strstr(error.text, cases[i][1]))
			fail_msg("%s: %s", cases[i][0], error.text);
		assert_int_equal(error.code, i < 2 ? ERROR_UNKNOWN_COMMAND : ERROR_BAD_ARGUMENT);
	}
}

static void any_text_survives_quoting(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 2000; round++) {
		char text[24] = "";
		struct strbuf quoted = { 0 };

		for (uint32_t i = 0, length = random_below(&seed, sizeof text); i < length; i++)
			text[i] = (char)(1 + random_below(&seed, 255));
		quote(text, &quoted);
		assert_null(strpbrk(quoted.data, "\r\n"));
		assert_true(unquote(quoted.data));
		assert_string_equal(quoted.data, text);
		strbuf_free(&quoted);
	}
}

static void every_example_in_the_help_parses(void **state)
{
	(void)state;
	for (enum option_id option = 0; option < OPTION_COUNT; option++) {
		struct options options = { 0 };

		assert_true(options_set(&options, MESSAGE_OPTIONS | SCREEN_OPTIONS,
					option_specs[option].key, option_specs[option].example,
					&error));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_is_the_rest_of_the_line_as_it_stands),
		cmocka_unit_test(options_are_marked_as_given),
		cmocka_unit_test(mistakes_say_what_to_do),
		cmocka_unit_test(any_text_survives_quoting),
		cmocka_unit_test(every_example_in_the_help_parses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
