/* Dates and times, in a zone with daylight saving. */
#include <locale.h>
#include <stdlib.h>

#include "tests/template/fixture.h"

static void now_is_local(void **state)
{
	(void)state;
	CHECK({ "{{ now().strftime('%a %-d %b %H:%M') }}", NULL, "Fri 14 Mar 15:09" },
	      { "{{ now().hour }} {{ now().minute }} {{ now().weekday() }} {{ now().year }}", NULL,
		"15 9 4 2025" },
	      { "{{ now() }} {{ now().timestamp() }}", NULL, "2025-03-14 15:09:26 1741961366" });
}

static void strftime_reads_iso_8601_and_unix_seconds(void **state)
{
	const char *local = "{{ x | strftime('%F %T') }}";

	(void)state;
	CHECK({ local, "2025-07-01T10:00:00Z", "2025-07-01 12:00:00" },
	      { local, "2025-07-01T10:00:00.123456+05:30", "2025-07-01 06:30:00" },
	      { local, "20250101T1000-0100", "2025-01-01 12:00:00" },
	      { local, "2025-07-01 10:00", "2025-07-01 10:00:00" },
	      { local, "2025-07-01", "2025-07-01 00:00:00" },
	      { local, "1741961366.9", "2025-03-14 15:09:26" },
	      { local, "4102444800", "2100-01-01 01:00:00" },
	      { local, "2040-02-29T00:00Z", "2040-02-29 01:00:00" }, { local, "2025-02-29", "--" },
	      { local, "2025-07-01T25:00", "--" }, { local, "2025-07-01T10:00 soon", "--" },
	      { local, "1e18", "--" }, { local, "noon", "--" });
}

static void a_format_from_a_payload_is_harmless(void **state)
{
	char *many = repeat("", "%99c", 1000, "");

	(void)state;
	CHECK({ "{{ now().strftime(x) }}", "%999999999Y %Q ü %% %", "%999999999Y %Q ü % %" },
	      { "{{ now().strftime(x) }}", many, "--" });
	free(many);
}

static void names_come_out_as_unicode_in_any_locale(void **state)
{
	static const char *const locales[] = { "de_DE.UTF-8", "de_DE.ISO-8859-1" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(locales); i++) {
		if (!setlocale(LC_TIME, locales[i]))
			skip();
		render("{{ now().strftime('%A %B %^B') }}");
		setlocale(LC_TIME, "C");
		assert_string_equal(home.shown, "Freitag März MÄRZ");
	}
}

static void local_names_also_match_their_english_form(void **state)
{
	static const char *const matches[] = {
		"day == 'Friday' and day == 'Freitag' and day != 'Monday'",
		"day in ['Friday'] and day in 'Monday Friday' and 'Fri' in day",
		"day | lower == 'friday' and day[:3] == 'Fri' and day.startswith('Fri')",
		"{'Friday': true}[day] and x[day] and day ~ '!' == 'Friday!'",
		"day | replace('Friday', 'Vr') == 'Vr'",
		"day | replace('Freitag', 'Fr') | length == 2",
		"is_state('sensor.' ~ day, day)",
		"now().strftime('%d %b') == '14 Mar'",
	};

	(void)state;
	if (!setlocale(LC_TIME, "de_DE.UTF-8"))
		skip();
	set_entities("{\"sensor.friday\": [\"Friday\"]}");
	publish("x", "{\"Friday\":true}");
	for (size_t i = 0; i < ARRAY_LEN(matches); i++) {
		char *text = xasprintf("{%% set day = now().strftime('%%A') %%}{{ day }} {{ %s }}",
				       matches[i]);

		CHECK({ text, NULL, "Freitag True" });
		free(text);
	}
	setlocale(LC_TIME, "C");
}

static void a_jump_of_the_wall_clock_moves_only_the_clock(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = HOUR });
	publish("x", "1");
	home.now.wall += 365 * DAY * 20;
	assert_shows("{{ x }} {{ x | age }} {{ now().year }}", "1 0 2045");
}

static void strptime_reads_across_a_fraction(void **state)
{
	(void)state;
	CHECK({ "{{ strptime(x, '%I:%M:%S.%f %p').time() }}", "03:04:05.5 PM", "15:04:05.500000" },
	      { "{{ strptime(x, '%F %T.%f%z') }}", "2025-03-14 10:00:00.25+0100",
		"2025-03-14 10:00:00.250000+01:00" },
	      { "{{ strptime(x, '%T.%f %p') }}", "noon", "--" });
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(now_is_local),
		HOME_TEST(strftime_reads_iso_8601_and_unix_seconds),
		HOME_TEST(a_format_from_a_payload_is_harmless),
		HOME_TEST(names_come_out_as_unicode_in_any_locale),
		HOME_TEST(local_names_also_match_their_english_form),
		HOME_TEST(a_jump_of_the_wall_clock_moves_only_the_clock),
		HOME_TEST(strptime_reads_across_a_fraction),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
