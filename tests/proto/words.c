#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "tests/unit.h"

static void durations_have_units_or_are_seconds(void **state)
{
	static const struct {
		const char *text;
		msec value;
	} good[] = { { "500ms", 500 },	 { "5s", 5000 },  { "1.5m", 90000 },
		     { "2H", 2 * HOUR }, { "1d", DAY },	  { "7", 7000 },
		     { ".25", 250 },	 { "5 s", 5000 }, { "3650d", 3650 * DAY } };
	static const char *const bad[] = { "",	  "s",	 "-5s", "0",	"0.1ms", "3651d",
					   "1e3", "nan", "inf", "0x10", "5x",	 "1,5s" };
	struct error error;
	msec value;

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(good); i++) {
		assert_true(parse_duration(good[i].text, &value, &error));
		assert_true(value == good[i].value);
	}
	for (size_t i = 0; i < ARRAY_LEN(bad); i++)
		assert_false(parse_duration(bad[i], &value, &error));
	assert_true(parse_duration_or_never("Off", &value, &error) && value == NEVER);
}

static void names_are_short_and_plain(void **state)
{
	char name[66] = "";
	struct error error;

	(void)state;
	assert_false(check_name(name, &error));
	memset(name, 'a', 64);
	assert_true(check_name(name, &error));
	name[64] = 'a';
	assert_false(check_name(name, &error));
	assert_false(check_name("Küche", &error));
	assert_true(check_name("2nd-floor", &error));
	assert_false(check_identifier("2nd", &error));
	assert_false(check_identifier("a-b", &error));
}

static void integers_are_whole_and_in_range(void **state)
{
	struct error error;
	int value = 0;

	(void)state;
	assert_true(parse_integer("0x3C", 0, 127, &value, &error) && value == 0x3c);
	assert_true(parse_integer("010", 0, 127, &value, &error) && value == 10);
	assert_false(parse_integer("128", 0, 127, &value, &error));
	assert_false(parse_integer("1.0", 0, 127, &value, &error));
	assert_false(parse_integer("99999999999999999999", 0, 127, &value, &error));
	assert_int_equal(value, 10);
}

static const char *nearest(const char *typed)
{
	struct suggestion suggestion = { .typed = typed };

	suggestion_offer(&suggestion, "dwell");
	suggestion_offer(&suggestion, "priority");
	return suggestion.best;
}

static void only_near_words_are_suggested(void **state)
{
	(void)state;
	assert_string_equal(nearest("dwel"), "dwell");
	assert_string_equal(nearest("DEWLL"), "dwell");
	assert_string_equal(nearest("prioty"), "priority");
	assert_null(nearest("colour"));
}

static void an_error_is_one_printable_line(void **state)
{
	struct error error;

	(void)state;
	error_format(&error, ERROR_FULL, "%s", "a\nok\033[2J\xff ü\xc2\x9b");
	assert_string_equal(error.text, "a?ok?[2J? ü??");
	error_format(&error, ERROR_FULL, "<%s>", error.text);
	assert_string_equal(error.text, "<a?ok?[2J? ü?\?>");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(durations_have_units_or_are_seconds),
		cmocka_unit_test(names_are_short_and_plain),
		cmocka_unit_test(integers_are_whole_and_in_range),
		cmocka_unit_test(only_near_words_are_suggested),
		cmocka_unit_test(an_error_is_one_printable_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
