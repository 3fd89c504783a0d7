/* What `spark` draws. A window of 2m makes each sample one second. */
#include <string.h>

#include "proto/base/strbuf.h"
#include "tests/template/fixture.h"

static struct template *watch(const char *text)
{
	struct template *template = try_parse(text);

	assert_non_null(template);
	assert_true(store_watch(home.store, template, home.now, &home.error));
	return template;
}

static void unwatch(struct template *template)
{
	store_unwatch(home.store, template);
	template_free(template);
}

/* Lets time pass as the daemon does, and returns how often the store asked to be woken. */
static int wait_for(msec duration)
{
	msec end = home.now.mono + duration;
	int wakes = 0;

	for (msec due; (due = store_advance(home.store, home.now)) <= end; wakes++)
		advance(due - home.now.mono);
	advance(end - home.now.mono);
	return wakes;
}

static void a_value_is_held_between_messages_without_waking(void **state)
{
	struct template *spark = watch("{{ x.t | spark('2m', 8) }}");

	(void)state;
	publish("x", "{\"t\":1}");
	assert_int_equal(wait_for(10500), 0);
	publish("x", "{\"t\":3}");
	publish("x", "{\"t\":3}");
	wait_for(2 * SECOND);
	assert_string_equal(render_parsed(spark), "<spark _*107 1*10 2 3*2 in 8>");
	assert_int_equal(home.next_change, home.now.mono + 500);
	wait_for(365 * DAY);
	assert_string_equal(render_parsed(spark), "<spark 3*120 in 8>");
	assert_int_equal(home.next_change, NEVER);
	unwatch(spark);
}

static void history_gives_the_samples_of_the_spark(void **state)
{
	struct template *range = watch("{% set h = x | history('2m') %}"
				       "{{ h | min }} {{ h | max }} {{ h | count }}");

	(void)state;
	assert_string_equal(render_parsed(range), "-- -- --");
	publish("x", "21.3");
	wait_for(10 * SECOND);
	publish("x", "-0.1");
	assert_string_equal(render_parsed(range), "-0.1 21.3 11");
	wait_for(2 * MINUTE);
	assert_string_equal(render_parsed(range), "-0.1 -0.1 120");
	unwatch(range);
}

static void the_stale_filter_times_each_field(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = HOUR, .merge = true });

	struct template *row = watch("{{ x.a | stale('1m') }} {{ (x | stale('1m')).b }} "
				     "{{ x.a | stale('1d') }} {{ x.a | stale(120) }}");

	publish("x", "{\"a\":1}");
	wait_for(30 * SECOND);
	publish("x", "{\"b\":2}");
	assert_string_equal(render_parsed(row), "1 2 1 1");
	assert_int_equal(home.next_change, home.now.mono + 30 * SECOND);
	wait_for(30 * SECOND);
	assert_string_equal(render_parsed(row), "-- 2 1 1");
	wait_for(HOUR);
	assert_string_equal(render_parsed(row), "-- -- -- --");
	unwatch(row);
	assert_null(try_parse("{{ x | stale('soon') }}"));
	assert_null(try_parse("{{ x | round | stale('1m') }}"));
}

static void a_stale_value_leaves_a_gap(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = 5 * SECOND });

	struct template *spark = watch("{{ x | spark('2m') }}");

	publish("x", "42%");
	assert_int_equal(wait_for(8 * SECOND), 1);
	assert_string_equal(render_parsed(spark), "<spark _*111 42*5 _*4>");
	wait_for(HOUR);
	assert_string_equal(render_parsed(spark), "--⇥");
	unwatch(spark);
}

static void any_expression_is_recorded_even_in_a_branch_not_taken(void **state)
{
	struct template *hidden = watch("{{ (x - var.base) | abs | spark(120) if false }}");

	(void)state;
	publish("x", "5");
	set_variable("base", "7");
	wait_for(2 * SECOND);
	set_variable("base", "");
	assert_shows("{{ (x-var.base)|abs|spark('2m') }}", "<spark _*117 2*2 _>");
	unwatch(hidden);
}

static void the_machine_is_sampled_once_a_span(void **state)
{
	struct template *spark = watch("{{ sys.load | spark('2h') }}");
	struct template *link = watch("{{ sys.mqtt | spark('2m') }}");

	(void)state;
	assert_in_range(wait_for(HOUR), 60, 61);
	home.connected = true;
	wait_for(3 * SECOND);
	assert_string_equal(render_parsed(link), "<spark 0*116 1*4>");
	assert_non_null(strstr(render_parsed(spark), "<spark _*59 "));
	unwatch(spark);
	unwatch(link);
	assert_int_equal(store_advance(home.store, home.now), NEVER);
}

static void a_history_outlives_a_replacement_and_a_reload(void **state)
{
	struct template *old = watch("{{ x | spark('2m') }}");

	(void)state;
	publish("x", "1");
	wait_for(3 * SECOND);

	unwatch(old);

	struct template *new = watch("T {{ x|spark('2m', 4) }}");

	configure({ .name = "a", .topic = "a" }, { .name = "x", .topic = "x" });
	publish("x", "2");
	assert_string_equal(render_parsed(new), "T <spark _*116 1*3 2 in 4>");
	unwatch(new);
	store_advance(home.store, home.now);
	assert_false(store_has_histories(home.store));
	assert_shows("{{ x | spark('2m') }}", "<spark _*119 2>");
}

static void histories_are_limited(void **state)
{
	struct strbuf text = { 0 };

	(void)state;
	for (int i = 1; i < MAX_HISTORIES; i++)
		strbuf_printf(&text, "{{ x | spark(%d) }}", i);

	struct template *most = watch(text.data);
	struct template *two = try_parse("{{ var.a | spark(1) }}{{ var.b | spark(1) }}");

	assert_false(store_watch(home.store, two, home.now, &home.error));
	assert_error_has("256");
	unwatch(watch("{{ x | spark(1) }}{{ var.last | spark(1) }}"));
	unwatch(most);
	template_free(two);
	strbuf_free(&text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(a_value_is_held_between_messages_without_waking),
		HOME_TEST(a_stale_value_leaves_a_gap),
		HOME_TEST(history_gives_the_samples_of_the_spark),
		HOME_TEST(the_stale_filter_times_each_field),
		HOME_TEST(any_expression_is_recorded_even_in_a_branch_not_taken),
		HOME_TEST(the_machine_is_sampled_once_a_span),
		HOME_TEST(a_history_outlives_a_replacement_and_a_reload),
		HOME_TEST(histories_are_limited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
