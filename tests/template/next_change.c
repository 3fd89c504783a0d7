/* A result never changes before its next_change, and an idle screen is not woken for nothing. */
#include <stdlib.h>
#include <string.h>

#include "tests/template/fixture.h"

static msec sleep_of(const char *text)
{
	assert_ptr_not_equal(render(text), home.error.text);
	return home.next_change == NEVER ? NEVER : home.next_change - home.now.mono;
}

static void a_clock_wakes_for_its_smallest_unit(void **state)
{
	(void)state;
	assert_int_equal(sleep_of("{{ now().strftime('%T') }}"), 750);
	assert_int_equal(sleep_of("{{ now().strftime('%H:%M %%S') | big }}"), 33750);
	assert_int_equal(sleep_of("{{ now().hour >= 7 }}"), 50 * MINUTE + 33750);
	assert_int_equal(sleep_of("{{ now().strftime('%a') }}"), 8 * HOUR + 50 * MINUTE + 33750);
	assert_int_equal(sleep_of("{{ 0 | strftime('%T') }} {{ sys.host }} {{ x }}"), NEVER);
	assert_int_equal(sleep_of("{{ now().second if false }}"), NEVER);
}

static void a_value_wakes_when_it_goes_stale(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = HOUR });
	publish("x", "{\"t\":1}");
	advance(1);
	assert_int_equal(sleep_of("{{ x.t }}"), HOUR - 1);
	advance(HOUR - 1);
	assert_int_equal(sleep_of("{{ x.t }}"), NEVER);
	assert_int_equal(sleep_of("{{ sys.load }}"), FACT_LIFE);
}

static void an_age_wakes_only_when_the_result_changes(void **state)
{
	(void)state;
	set_variable("v", "1");
	advance(2 * HOUR + 100);
	assert_int_equal(sleep_of("{{ var.v | age }}"), 900);
	assert_int_equal(sleep_of("{{ var.v | age > 90000 }}"), 90001 * SECOND - 2 * HOUR - 100);
	assert_int_equal(sleep_of("{{ 3 * 3600 <= var.v | age }}"), HOUR - 100);
	assert_int_equal(sleep_of("{{ var.v | age > 60 }} {{ var.v | age is defined }}"), NEVER);
	assert_int_equal(sleep_of("{{ var.v | age | duration }}"), MINUTE - 100);
	assert_int_equal(sleep_of("{{ var.v | age // 3600 }}"), HOUR - 100);
	assert_int_equal(sleep_of("{{ (var.v | age / 3600) | round }}"), 30 * MINUTE - 100);
	assert_int_equal(sleep_of("{{ sys.uptime | duration }}"), MINUTE - 500);
}

static void statements_wake_only_for_the_branch_that_runs(void **state)
{
	(void)state;
	publish("x", "[\"2025-03-14T15:00:00+01:00\",\"2025-03-14T16:00:00+01:00\"]");
	assert_int_equal(sleep_of("{% set t = now() %}{% if not x %}{{ t }}{% endif %}"), NEVER);
	assert_int_equal(sleep_of("{% set t = now() %}{{ t.minute }}"), 33750);
	assert_int_equal(sleep_of("{% set n = namespace(t=now()) %}{{ n.t.minute }}"), 33750);
	assert_int_equal(sleep_of("{% if x | age > 99 %}{{ now() }}{% endif %}"), 100 * SECOND);
	assert_int_equal(sleep_of("{% for t in x if as_datetime(t) > now() %}{{ t }}{% endfor %}"),
			 50 * MINUTE + 33750);
	assert_int_equal(sleep_of("{{ x | map('as_datetime') | select('gt', now()) | list }}"),
			 50 * MINUTE + 33750);
	assert_int_equal(sleep_of("{{ (as_datetime(x[1]) - now()).total_seconds() // 60 }}"),
			 34750);
	assert_int_equal(sleep_of("{{ (as_datetime(x[1]).date() - now().date()).days }}"),
			 8 * HOUR + 50 * MINUTE + 33750);
	assert_int_equal(sleep_of("{{ now() > today_at('15:30') }}"), 20 * MINUTE + 34750);
}

static void two_ages_compare_exactly(void **state)
{
	(void)state;
	set_variable("end", "1");
	advance(150);
	set_variable("start", "1");
	for (int i = 0; i < 50; i++, advance(70)) {
		assert_shows("{{ var.start | age < var.end | age }} "
			     "{{ var.end | age - var.start | age > 0 }}",
			     "True True");
		assert_int_equal(home.next_change, NEVER);
	}
}

/* Steps through time, and returns how often the result was due. */
static int follow(const char *text, msec step, int steps)
{
	struct template *template = try_parse(text);
	char *promised = NULL;
	msec until = 0;
	int wakes = 0;

	assert_non_null(template);
	for (int i = 0; i < steps; i++, advance(step)) {
		const char *shown = render_parsed(template);

		assert_true(home.next_change > home.now.mono);
		if (promised && home.now.mono < until) {
			if (strcmp(shown, promised) != 0)
				fail_msg("%s went from %s to %s too early", text, promised, shown);
			continue;
		}
		free(promised);
		promised = xstrdup(shown);
		until = home.next_change;
		wakes++;
	}
	free(promised);
	template_free(template);
	return wakes;
}

static void dates_follow_daylight_saving_for_a_year(void **state)
{
	(void)state;
	assert_in_range(follow("{{ now().strftime('%F %Z') }}", 15 * MINUTE, 365 * 96), 365, 368);
	assert_in_range(follow("{{ now().hour }}", 15 * MINUTE, 365 * 96), 365 * 24, 365 * 24 + 1);
}

static void no_expression_changes_early(void **state)
{
	static const char *const starts[] = { "x | age",
					      "x.a | age",
					      "sys.uptime % 50",
					      "sys.uptime - 11100",
					      "now().timestamp() % 7",
					      "now().minute",
					      "sys.load",
					      "x.a",
					      "40 - x | age",
					      "3700 - x | age",
					      "x | age + 3550" };
	static const char *const steps[] = { " + 7",
					     " - 20",
					     " * 3",
					     " * -0.1",
					     " / 7",
					     " / -4",
					     " // 5",
					     " // 2.5",
					     " // -3",
					     " % 9",
					     " ** 2",
					     " > 12",
					     " >= 12",
					     " < 3.5",
					     " == 10",
					     " != -4",
					     " <= -6",
					     " in [3, 9]",
					     " | int",
					     " | round",
					     " | round(1)",
					     " | round(-1)",
					     " | round(0, 'ceil')",
					     " | float",
					     " | abs",
					     " | duration",
					     " | default(5, true)",
					     " | default(2)",
					     " | bar(0, 50)",
					     " ~ ''",
					     " and 1",
					     " - var.v | age",
					     " * var.v | age",
					     " > var.v | age",
					     " if x | age > 9 else var.v | age",
					     " | si",
					     " is number" };
	uint64_t seed = 7;

	(void)state;
	configure({ .name = "x", .topic = "x", .stale = 25 * SECOND });
	for (int round = 0; round < 2500; round++) {
		char *expression = xstrdup(starts[random_below(&seed, ARRAY_LEN(starts))]);

		for (uint32_t count = 1 + random_below(&seed, 3); count; count--) {
			char *longer = xasprintf("(%s)%s", expression,
						 steps[random_below(&seed, ARRAY_LEN(steps))]);

			free(expression);
			expression = longer;
		}

		char *text = xasprintf("{{ %s }}", expression);

		set_variable("v", "1");
		advance(random_below(&seed, 3000));
		publish("x", "{\"a\":4}");
		follow(text, 450, 150);
		free(text);
		free(expression);
	}
}

/* Each round starts at another moment around the night in which the clocks go forward. */
static void no_date_or_statement_changes_early(void **state)
{
	static const char *const dates[] = {
		"now()",
		"utcnow()",
		"as_datetime(x)",
		"today_at('1:30')",
		"x",
		"(now() + timedelta(hours=1))",
		"(now() - timedelta(1))",
		"now().replace(second=0)",
		"now().replace(minute=7)",
		"now().replace(hour=0, minute=0, second=0)",
		"now().replace(tzinfo=none)",
		"as_datetime(as_timestamp(now()) - 90)",
		"(as_datetime(x) + timedelta(seconds=x | age))",
		"as_local(utcnow())",
	};
	static const char *const uses[] = {
		"{{ a.minute }} {{ b.day }}",
		"{{ a.strftime('%H %z') }}",
		"{{ a.date() }}",
		"{{ a.time() > b.time() }}",
		"{{ a == b }}",
		"{{ a >= b }}",
		"{{ (a - b).days }}",
		"{{ (a - b).seconds // 600 }}",
		"{{ (a - b).total_seconds() // 60 }}",
		"{{ (a - b) | duration }}",
		"{{ a - b > timedelta(minutes=20) }}",
		"{{ ((a - b) / timedelta(hours=1)) | round(1) }}",
		"{{ -(a - b) < timedelta() }}",
		"{{ relative_time(a) }}",
		"{{ as_timestamp(a) | timestamp_custom('%R', false) }}",
		"{{ ([a, b] | min).hour }}",
		"{{ [a] | select('gt', b) | list | count }}",
		"{{ iif(a < b, a, b).minute }}",
		"{{ {'t': a}.t.hour }}",
		"{{ '{:%M}'.format(a) }}",
		"{% if a < b %}{{ a.hour }}{% elif a.minute > 9 %}late{% endif %}",
		"{% for t in [a] if t < b %}{{ t.minute }}{% else %}none{% endfor %}",
		"{% set n = namespace(t=a) %}{% set n.t = n.t - b %}{{ n.t.days }}",
		"{% set s %}{{ a.minute }}{% endset %}{% if a - b %}{{ s }}{% endif %}",
	};
	const msec night = 1743289200 * SECOND;
	uint64_t seed = 13;

	(void)state;
	for (int round = 0; round < 1200; round++) {
		const char *a = dates[random_below(&seed, ARRAY_LEN(dates))];
		const char *b = dates[random_below(&seed, ARRAY_LEN(dates))];
		char *text = xasprintf("{%% set a = %s %%}{%% set b = %s %%}%s", a, b,
				       uses[(size_t)round % ARRAY_LEN(uses)]);

		home.now.wall = night - HOUR + random_below(&seed, 3 * HOUR);
		publish("x", "2025-03-30T01:50:00.4+01:00");
		follow(text, round % 5 ? 97310 : 730, 100);
		free(text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(a_clock_wakes_for_its_smallest_unit),
		HOME_TEST(a_value_wakes_when_it_goes_stale),
		HOME_TEST(an_age_wakes_only_when_the_result_changes),
		HOME_TEST(statements_wake_only_for_the_branch_that_runs),
		HOME_TEST(two_ages_compare_exactly),
		HOME_TEST(dates_follow_daylight_saving_for_a_year),
		HOME_TEST(no_expression_changes_early),
		HOME_TEST(no_date_or_statement_changes_early),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
