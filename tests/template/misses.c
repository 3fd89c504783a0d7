/* The causes that `why` gives for missing values. */
#include "template/template.h"

#include "store/entities.h"
#include "tests/template/fixture.h"

/* Each item as "path: cause;". */
static void assert_why(const char *text, const char *wanted)
{
	struct template *template = try_parse(text);
	struct evaluation evaluation = evaluation_now();
	struct missing_values missing = { 0 };
	struct pieces pieces = { 0 };
	struct strbuf said = { 0 };

	assert_non_null(template);
	evaluation.missing = &missing;
	template_render(template, &evaluation, &pieces);
	for (size_t i = 0; i < missing.count; i++)
		strbuf_printf(&said, "%s: %s;", missing.items[i].path, missing.items[i].cause);
	assert_string_equal(strbuf_text(&said), wanted);
	strbuf_free(&said);
	missing_values_free(&missing);
	pieces_free(&pieces);
	template_free(template);
}

static void each_cause_is_named(void **state)
{
	(void)state;
	configure({ .name = "x", .topic = "x", .stale = MINUTE });
	assert_why("{{ x.a.b | round }}", "x.a.b: nothing has been heard;");
	publish("x", "{\"a\":\"unknown\",\"b\":null,\"c\":\"on\"}");
	assert_why("{{ x.a }}{{ x.b }}", "x.a: it is the word unknown;x.b: it is null;");
	assert_why("{{ x.d }}", "x.d: no such field; x has a, b, c;");
	assert_why("{{ x.c | round }}", "x.c | round: round gives nothing for \"on\";");
	assert_why("{% if x.c > 1 %}{% endif %}", "x.c > 1: \"on\" cannot be compared with \"1\";");
	assert_why("{{ x.c | bar(0, 1) }}",
		   "x.c | bar(0, 1): bar gives nothing for \"on\" with these arguments;");
	assert_why("{{ x.c | chart | left(3) }}", "x.c | chart: chart gives nothing for \"on\";");
	assert_why("{{ x.c | spark('1h') }}",
		   "x.c | spark('1h'): no number has been recorded in its window;");
	advance(90 * SECOND);
	assert_why("{{ x.c }}", "x.c: it is stale: last heard 1m30s ago;");
}

static void the_cause_names_the_operand_at_fault(void **state)
{
	(void)state;
	publish("x", "{\"z\":0,\"w\":\"hello\",\"l\":[],\"n\":\"18,3\"}");
	assert_why("{{ 1 / x.z }}", "1 / x.z: it is a division by zero;");
	assert_why("{{ 1 // x.z }}", "1 // x.z: it is a division by zero;");
	assert_why("{{ 1 % x.z }}", "1 % x.z: it is a division by zero;");
	assert_why("{{ 1 - x.w }}", "1 - x.w: \"hello\" is not a number;");
	assert_why("{{ 1 < x.w }}", "1 < x.w: \"1\" cannot be compared with \"hello\";");
	assert_why("{{ '-' * 1.5 }}", "'-' * 1.5: \"-\" cannot be repeated \"1.5\" times;");
	assert_why("{{ '-' * 9999 }}", "'-' * 9999: the text grows past 8 KiB;");
	assert_why("{{ icon(x.w) }}", "icon(x.w): there is no icon \"hello\";");
	assert_why("{{ range(x.w) }}", "range(x.w): range gives nothing for these arguments;");
	assert_why("{{ x.l | average }}", "x.l | average: the list has no numbers;");
	assert_why("{{ x.w[9] }}", "x.w[9]: no such character; x.w has 5;");
	assert_why("{{ 1 | left(x.w) }}",
		   "1 | left(x.w): the width \"hello\" is not a whole number from 0 to 1024;");
	assert_why("{{ x.n | float }}", "x.n | float: \"18,3\" is not one number with a unit; "
					"try replace(',', '.') first;");
}

static void a_cause_never_ends_in_empty_text(void **state)
{
	struct entity_change change = { .state = xstrdup(""),
					.attributes = { .kind = DATUM_OBJECT },
					.is_whole = true };

	(void)state;
	home.scope.has_entities = true;
	assert_true(entities_change(store_entities(home.store), "text.row", &change, home.now,
				    &home.error));
	assert_why("{{ states('text.row') }}", "states('text.row'): it is empty;");
	assert_why("{{ states.text.row.state }}", "states.text.row.state: it is empty;");
	publish("x", "{\"\":\"\"}");
	assert_why("{{ x[''] }}", "x['']: it is empty;");
	assert_why("{{ x.a }}", "x.a: no such field; x has \"\";");
}

static void replaced_and_repeated_values_are_not_listed(void **state)
{
	(void)state;
	assert_why("{{ x | default(1) }}{{ x > 1 or true }}", "");
	assert_why("{% for a in range(99) %}{{ var.v }}{% endfor %}",
		   "var.v: the variable is not set;");
	assert_why("{{ var.v * var.v + var.w }}",
		   "var.v: the variable is not set;var.w: the variable is not set;");
}

static void a_spent_budget_is_named(void **state)
{
	(void)state;
	assert_why(
		"{{ range(1e9) }}",
		"{{ range(1e9) }}: it passed the budget of 500000 steps; let it loop over less;");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(each_cause_is_named),
		HOME_TEST(the_cause_names_the_operand_at_fault),
		HOME_TEST(a_cause_never_ends_in_empty_text),
		HOME_TEST(replaced_and_repeated_values_are_not_listed),
		HOME_TEST(a_spent_budget_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
