/* No template can hold up the loop or grow without bound, and real pages are far from the budget.
 */
#include <stdlib.h>

#include "tests/template/fixture.h"

/* Gives x a list of so many numbers, and a text of six times as many letters. */
static void publish_bulk(size_t count)
{
	char *list = repeat("{\"list\":[", "3,1,", count / 2 - 1, "2,2],\"text\":\"");
	char *payload = repeat(list, "aaaaaa", count, "\"}");

	publish("x", payload);
	free(payload);
	free(list);
}

static struct evaluation run_once(const char *text)
{
	struct template *template = try_parse(text);
	struct evaluation evaluation = evaluation_now();
	struct pieces pieces = { 0 };

	assert_non_null(template);
	template_render(template, &evaluation, &pieces);
	pieces_free(&pieces);
	template_free(template);
	return evaluation;
}

static void endless_work_is_cut_off(void **state)
{
	static const char *const endless[] = {
		"{% for a in range(999) %}{% for b in range(999) %}{% endfor %}{% endfor %}",
		"{{ range(2000000000) | length }}",
		"{{ ([0] * 2000000000) | length }}",
		"{{ '' * 2000000000 }}",
		"{{ [1] | slice(2000000000) | length }}",
		"{{ [1] | batch(2000000000, 0) | length }}",
		("{% set n = namespace(l=[0]) %}{% for a in range(99) %}"
		 "{% set n.l = n.l + n.l %}{% endfor %}"),
		("{% set n = namespace(l=[]) %}{% for a in range(9999) %}{% set n.l = [n.l] %}"
		 "{% endfor %}{{ n.l }}"),
		("{% set n = namespace(l=[]) %}{% for a in range(60) %}"
		 "{% set n.l = [n.l, n.l] %}{% endfor %}{{ n.l == n.l }}"),
		("{% set n = namespace(l=[]) %}{% for a in range(60) %}"
		 "{% set n.l = [n.l, n.l] %}{% endfor %}{{ n.l | to_json }}"),
		("{% set n = namespace(d={}) %}{% for a in range(9999) %}"
		 "{% set n.d = dict(n.d, b=a) %}{% set n.d = dict(n.d.items() + [[a, a]]) %}"
		 "{% endfor %}"),
		"{% for a in range(9999) %}{% set b = x.list | sort %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.list | max %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.list | chart %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.text | length %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.text in x.text %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.text | upper %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.text | left(999) %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = x.text[-1] %}{% endfor %}",
		"{% for a in range(9999) %}{% set b = '%.999f' % 1e300 %}{% endfor %}",
		("{% for a in range(99999) %}"
		 "{% set b = (now() + timedelta(a)).strftime('%c') %}{% endfor %}"),
		"{{ x.text is search('(a+)+b|c') }}",
		"{{ x.text is search('(?<=.{65000})a') }}",
		"{{ x.text is search('\\\\p{L}{65000}|b') }}",
		"{{ x.text is search('\\\\p{L}{65000}(?#{)|b') }}",
		"{{ x.text | regex_findall('a', true) | length }}",
	};

	(void)state;
	publish_bulk(10000);
	for (size_t i = 0; i < ARRAY_LEN(endless); i++)
		if (!run_once(endless[i]).over_budget)
			fail_msg("%s was not cut off", endless[i]);
	assert_shows("so far {{ 1 }}{{ range(2000000000) }}", "--");
	assert_shows("{{ range(2000000000) | default(1) }}", "--");
}

static void digits_are_charged_each_time_they_are_read(void **state)
{
	static const char *const rereading[] = {
		"{% for a in range(9999) if 'number' in x %}{% endfor %}",
		"{{ ([x.number ~ ''] + [0] * 9999) | sort | length }}",
		"{{ ([[1]] * 9999) | map(attribute=x.number) | length }}",
		"{{ ([x.date] + [today_at()] * 9999) | max }}",
	};
	char *number = repeat("{\"number\":\"", "0", 8000, "1\",\"date\":\"2999-01-01T00:00:00.");
	char *payload = repeat(number, "1", 8000, "\"}");

	(void)state;
	publish("x", payload);
	for (size_t i = 0; i < ARRAY_LEN(rereading); i++)
		if (!run_once(rereading[i]).over_budget)
			fail_msg("%s was not cut off", rereading[i]);
	free(payload);
	free(number);
}

static void slow_classes_of_characters_are_charged(void **state)
{
	char *payload = repeat("", "一", 2500, "");

	(void)state;
	publish("x", payload);
	assert_true(run_once("{% for i in range(4) %}"
			     "{{ x is search('(?i)[^' ~ 'Ā-߿' * 22 ~ ']*+[xy]') }}{% endfor %}")
			    .over_budget);
	assert_true(run_once("{% for i in range(30) %}"
			     "{{ '' is search('[' ~ 'Ā-߿' * 22 ~ i ~ ']', true) }}{% endfor %}")
			    .over_budget);
	assert_true(run_once("{{ x is match('[^' ~ '\\\\h' * 58 ~ ']*+') }}").work >
		    20 * run_once("{{ x is match('[^a]*+') }}").work);
	assert_in_range(run_once("{{ x is search('[а-я]+', true) }}").work, 1, MAX_RUN_STEPS / 10);
	free(payload);
}

static void work_grows_with_the_list(void **state)
{
	static const char *const pages[] = {
		"{% for a in x.list if a > 5 %}{{ a }}{% endfor %}",
		"{{ x.list | select('gt', 1) | map('abs') | sum }}",
		("{% set n = namespace(l=[]) %}{% for a in x.list %}"
		 "{% set n.l = n.l + [a] %}{% endfor %}"),
		"{{ x.list | select('search', '^[12]$') | list | count }}",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(pages); i++) {
		publish_bulk(100);

		size_t few = run_once(pages[i]).work;

		publish_bulk(1000);
		assert_in_range(run_once(pages[i]).work, few, 12 * few);
		assert_in_range(run_once(pages[i]).work, 1, MAX_RUN_STEPS / 10);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(endless_work_is_cut_off),
		HOME_TEST(digits_are_charged_each_time_they_are_read),
		HOME_TEST(slow_classes_of_characters_are_charged),
		HOME_TEST(work_grows_with_the_list),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
