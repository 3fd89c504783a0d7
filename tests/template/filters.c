/* Filters for numbers and formats, at their edges. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "template/number.h"
#include "tests/template/fixture.h"

static void round_prints_exactly_its_decimals(void **state)
{
	const char *rounded = "{{ x | round(1) }}";

	(void)state;
	CHECK({ rounded, "-0.5", "-0.5" }, { rounded, "-0.04", "0.0" },
	      { rounded, "20.43000030517578", "20.4" }, { rounded, "34", "34.0" },
	      { "{{ x | round }} {{ x | round(3) }} {{ x | round(-1) }}", "24.5", "24 24.500 20" },
	      { "{{ x | round(1, 'floor') }} {{ x | round(0, 'ceil') }}", "-0.25", "-0.3 0" },
	      { "{{ x | round(1e9) }} {{ x | round(0.5) }} {{ 1e308 | round(9, 'ceil') }}", NULL,
		"-- -- --" });
}

/* Eighths and thousandths give exact ties and near ones, at every size. */
static void decimals_are_those_of_printf(void **state)
{
	static const double parts[] = { 8, 1000, 7, -1000 };
	unsigned seed = 1;
	char expected[64];

	(void)state;
	for (int i = 0; i < 200000; i++) {
		int decimals = rand_r(&seed) % 9, whole = rand_r(&seed) >> rand_r(&seed) % 31;
		double number = whole / parts[i % 4] * pow(10, rand_r(&seed) % 11 - 4);
		char *text = number_with_decimals(number, decimals);

		snprintf(expected, sizeof expected, "%.*f", decimals, number);
		assert_string_equal(text, expected);
		free(text);
	}
}

static void si_picks_the_prefix_after_rounding(void **state)
{
	const char *watts = "{{ x | si('W') }}";

	(void)state;
	CHECK({ watts, "1234.567", "1.2 kW" }, { watts, "350", "350 W" },
	      { watts, "999.7", "1.0 kW" }, { watts, "999.4", "999 W" },
	      { watts, "999700", "1.0 MW" }, { watts, "99970", "100 kW" },
	      { watts, "-2500", "-2.5 kW" }, { watts, "0", "0 W" }, { watts, "5", "5 W" },
	      { watts, "5.26", "5.3 W" }, { watts, "0.25", "250 mW" }, { watts, "-1e-30", "0 W" },
	      { watts, "ON", "--" }, { "{{ x | si }} {{ x | si('W') * 2 }}", "1500", "1.5k 3000" });
}

static void duration_shows_two_units(void **state)
{
	const char *duration = "{{ x | duration }}";

	(void)state;
	CHECK({ duration, "0", "0s" }, { duration, "59.9", "59s" }, { duration, "60", "1m00s" },
	      { duration, "3599", "59m59s" }, { duration, "11100", "3h05m" },
	      { duration, "86399", "23h59m" }, { duration, "180000", "2d02h" },
	      { duration, "-61", "-1m01s" }, { duration, "-0.5", "0s" });
}

static void a_format_from_a_payload_is_harmless(void **state)
{
	const char *formatted = "{{ x | format(1) }}";

	(void)state;
	CHECK({ formatted, "%n", "--" }, { formatted, "%s %s", "--" }, { formatted, "%*d", "--" },
	      { formatted, "%1$s", "--" }, { formatted, "%", "--" },
	      { formatted, "%.99999999999f", "--" }, { formatted, "none", "--" },
	      { formatted, "%d%%", "1%" },
	      { "{{ '%x' | format(1e30) }} {{ '%d' | format('a') }}", NULL, "-- --" });
}

static void format_never_prints_minus_zero(void **state)
{
	(void)state;
	CHECK({ "{{ '%5.1f|%d|%+.0f|%05.2f' | format(x, x, x, x) }}", "-0.04",
		"  0.0|0|+0|-0.04" });
}

static void case_follows_unicode(void **state)
{
	(void)state;
	CHECK({ "{{ x | lower }}", "ΣΟΣ Ο.Σ. ΟΣ.Ο", "σος ο.ς. οσ.ο" },
	      { "{{ x | upper }}", "Straße", "STRASSE" });
}

static void idioms_from_home_assistant(void **state)
{
	(void)state;
	CHECK({ "{{ float(x) * 2 }} {{ int(x, 0) }} {{ max(x, 3, 1) }} {{ min([x, 3]) }}", "2.5",
		"5 2 3 2.5" },
	      { "{{ x | float(0) }} {{ x | int }} {{ x is number }}", "n/a", "0 0 False" },
	      { "{{ x.split('T')[1][:5] }}", "2025-03-14T15:09:26", "15:09" });
}

static void a_base_gives_the_right_number_or_none(void **state)
{
	(void)state;
	CHECK({ "{{ x | int(base=16) }}", "ffffffffffffffff", "--" },
	      { "{{ x | int(base=2) }} {{ x | int(base=16) }}", "0b101", "5 45313" },
	      { "{{ x | int(base=8) }}", "0o17", "15" });
}

static void a_padded_number_has_one_sign(void **state)
{
	(void)state;
	CHECK({ "{{ '{}|{:>4}'.format(x.a, x.a) }}", "{\"a\":\" -5\"}", "-5|  -5" },
	      { "{{ '{}|{:+}'.format(x, x) }}", "+49", "+49|+49" });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(round_prints_exactly_its_decimals),
		cmocka_unit_test(decimals_are_those_of_printf),
		HOME_TEST(si_picks_the_prefix_after_rounding),
		HOME_TEST(duration_shows_two_units),
		HOME_TEST(a_format_from_a_payload_is_harmless),
		HOME_TEST(format_never_prints_minus_zero),
		HOME_TEST(case_follows_unicode),
		HOME_TEST(idioms_from_home_assistant),
		HOME_TEST(a_base_gives_the_right_number_or_none),
		HOME_TEST(a_padded_number_has_one_sign),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
