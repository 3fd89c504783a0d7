/* Statements where they differ from Jinja's, which differential.py covers, and rows. */

#include "tests/template/fixture.h"

static void a_missing_value_alone_is_false(void **state)
{
	(void)state;
	CHECK({ "{% if x.a %}a{% elif not x.b and x.c %}c{% else %}none{% endif %}", "{\"c\":1}",
		"c" },
	      { "{% if x.a or x.b %}some{% else %}none{% endif %}", NULL, "none" },
	      { "{% if x.a | lower %}some{% else %}none{% endif %}", NULL, "none" });
}

static void a_dead_sensor_never_takes_the_else(void **state)
{
	(void)state;
	CHECK({ "<{% if x > 3 %}a{% else %}b{% endif %}>", "unavailable", "<-->" },
	      { "{% if false %}a{% elif not x == 'open' %}b{% else %}c{% endif %}", NULL, "--" },
	      { "{% set hot = x > 3 %}{% if hot %}a{% else %}b{% endif %}", NULL, "--" },
	      { "{% if x in ['on', 'open'] %}a{% else %}b{% endif %}", NULL, "--" },
	      { "{% if x.startswith('o') %}a{% else %}b{% endif %}", NULL, "--" },
	      { "{% if x is search('o') %}a{% else %}b{% endif %}", NULL, "--" },
	      { "{% if (x > 3) | iif %}a{% else %}b{% endif %}", NULL, "--" },
	      { "{% if x > 3 and false %}a{% else %}b{% endif %}", NULL, "b" },
	      { "{% if x == 'unavailable' %}dead{% elif x > 3 %}a{% endif %}", NULL, "dead" });
}

static void a_loop_skips_what_is_missing(void **state)
{
	(void)state;
	CHECK({ "{% for a in x if a > 1 %}{{ a }}/{{ loop.length }} {% endfor %}",
		"[1,null,3,\"unknown\",5]", "3/2 5/2 " },
	      { "{% for a in x.nothing %}a{% else %}none{% endfor %}", NULL, "none" },
	      { "{% for a, b in [[1, 2], [3]] %}{{ a }}{{ b }} {% endfor %}", NULL, "12 ---- " },
	      { "{% for a in [1] %}{% break %}{% else %}none{% endfor %}", NULL, "" });
}

static void a_loops_test_sees_what_earlier_passes_set(void **state)
{
	(void)state;
	CHECK({ "{% set n = namespace(found=false) %}{% for a in x if not n.found %}"
		"{{ loop.index }}{% set n.found = a > 4 %}{% endfor %}",
		"[1,5,2,7]", "12" });
}

static void local_names_come_before_sources(void **state)
{
	(void)state;
	CHECK({ "{{ x }}{% for x in [1, 2] %}{{ x }}{% endfor %}{{ x }}", "7", "7127" },
	      { "{% if false %}{% set x = 1 %}{% endif %}{{ x }}", NULL, "7" },
	      { "{% set now = now() %}{% set var = 2 %}{{ now.hour + var }}", NULL, "17" });
}

static void a_source_hides_no_function_and_no_function_a_source(void **state)
{
	(void)state;
	configure({ .name = "e", .topic = "e" }, { .name = "range", .topic = "range" });
	CHECK({ "{{ range | default(0) }} {{ range(2) | list }} {{ e ** 2 }}", NULL,
		"0 [0, 1] --" });
}

static void layout_works_inside_statements(void **state)
{
	(void)state;
	CHECK({ "{% for a in x %}{{ a | bar(0, 10, 2) }}{{ fill }}{% endfor %}", "[5,10]",
		"<bar 0.5 in 2>⇥<bar 1 in 2>⇥" },
	      { "{% set b = x | chart %}{% if x %}{{ b | right(4) }}{% endif %}", NULL,
		"<chart 5 10 in 4>" });
}

/* Each row followed by a bar. */
static void assert_rows(const char *text, size_t most, const char *wanted)
{
	struct template *template = try_parse(text);
	struct evaluation evaluation = evaluation_now();
	struct strbuf shown = { 0 };
	struct rows rows;

	assert_non_null(template);
	template_render_rows(template, &evaluation, most, &rows);
	for (size_t i = 0; i < rows.count; i++)
		strbuf_printf(&shown, "%s|",
			      rows.items[i].count ? rows.items[i].items[0].text : "");
	assert_string_equal(strbuf_text(&shown), wanted);
	strbuf_free(&shown);
	rows_free(&rows);
	template_free(template);
}

static void only_the_templates_own_line_breaks_start_rows(void **state)
{
	const char *loop = "{% set n = 1 %} {# note #}\n{% for a in x %}\n{{ a }}\n  {% endfor %}";

	(void)state;
	publish("x", "[\"a\\nb\",\"c\",\"d\"]");
	assert_rows(loop, 9, "a\nb|c|d|");
	assert_rows(loop, 2, "a\nb|c|");
	assert_rows("{{ 'a\\nb' }}\n\nc\n \n", 9, "a\nb||c|");
	assert_rows("{% if x.a > 1 %}\na\nb\n{% endif %}\nc", 9, "--|c|");
	assert_rows("{% if x %}\r\na\r\n{% endif %}\r\nb", 9, "a|b|");
	publish("x", "[]");
	assert_rows(loop, 9, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(a_missing_value_alone_is_false),
		HOME_TEST(a_dead_sensor_never_takes_the_else),
		HOME_TEST(a_loop_skips_what_is_missing),
		HOME_TEST(a_loops_test_sees_what_earlier_passes_set),
		HOME_TEST(local_names_come_before_sources),
		HOME_TEST(a_source_hides_no_function_and_no_function_a_source),
		HOME_TEST(layout_works_inside_statements),
		HOME_TEST(only_the_templates_own_line_breaks_start_rows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
