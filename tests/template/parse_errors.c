/* The parser's error messages, and the places that they point at. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/strbuf.h"
#include "template/filters/filters.h"
#include "tests/template/fixture.h"

/* ^ marks where the error must point. */
static const struct {
	const char *marked, *advice;
} mistakes[] = {
	{ "a {{ ^kitchn.t }}", "unknown source \"kitchn\"; did you mean \"kitchen\"?" },
	{ "{{ ^attic }}", "add a [source]" },
	{ "{{ 1 | ^rond }}", "did you mean \"round\"?" },
	{ "{{ ^nov() }}", "did you mean \"now\"?" },
	{ "{{ ^now.hour }}", "write now()" },
	{ "{{ sys.^cputemp }}", "did you mean \"cpu_temp\"?" },
	{ "{{ sys.^kernel }}", "host, ip, uptime" },
	{ "{{ var ^}}", "var.NAME" },
	{ "{{ icon(^'mien') }}", "did you mean \"mine\"?" },
	{ "{% ^if 1 %}", "end it with {% endif %}" },
	{ "{% for a in [1] %}\n{% ^endif %}", "first end the for with {% endfor %}" },
	{ "a{% ^else %}", "belongs to no statement" },
	{ "{% if 1 %}{% else ^if 2 %}{% endif %}", "write elif" },
	{ "{% if 1 %}{% ^endiff %}", "did you mean \"endif\"?" },
	{ "{% ^macro a() %}", "let Home Assistant render it" },
	{ "{% if 1 ^}}", "expected \"%}\"" },
	{ "{% set ^true = 1 %}", "expected a name" },
	{ "{% set a ^+= 1 %}", "expected \"=\"" },
	{ "{% set ^ns.a = 1 %}", "namespace()" },
	{ "{% set a = ^a %}", "unknown source" },
	{ "{% set total = 1 %}{{ ^totl }}", "did you mean \"total\"?" },
	{ "{% ^break %}", "outside any loop" },
	{ "{% ^raw %}{{", "endraw" },
	{ "{% set a = 1 %}{{ ^a | spark('1h') }}", "write the source itself" },
	{ "{{ ^states('sensor.t') }}", "add a [homeassistant] section" },
	{ "{{ ^value_json.t }}", "source's name" },
	{ "{{ ^payload }}", "match" },
	{ "{{ ^area_name('a') }}", "let Home Assistant render it" },
	{ "{{ [] | select('^evn') }}", "did you mean \"even\"?" },
	{ "{{ [] | ^selectattr }}", "selectattr(attribute, test, ...)" },
	{ "{{ [] | ^select('gt') }}", "write x is gt(other)" },
	{ "{{ [] | map(^kitchen) }}", "name in quotes" },
	{ "{{ [] | map('^spark', 1) }}", "each item" },
	{ "{{ [] | map(^atribute='a') }}", "map(attribute, default)" },
	{ "{{ 1 is search(^'(a') }}", "missing closing parenthesis" },
	{ "{{ now().replace(^hours=1) }}", "hour, minute" },
	{ "{{ 1 ^= 1 }}", "==" },
	{ "{{ 1 ^&& 1 }}", "write and" },
	{ "{{ 1 + ^{{ 2 }} }}", "inner {{ }}" },
	{ "{{ ^‘a’ }}", "straight quotes" },
	{ "{{ ^'a }}", "not closed" },
	{ "^{# a", "not closed" },
	{ "{{ 1^", "add \"}}\"" },
	{ "{{ 1 + ^}}", "expected a value" },
	{ "{{ (1 ^}}", "expected \")\"" },
	{ "{{ ^1e999 }}", "too large" },
	{ "{{ 1 is ^'on' }}", "defined" },
	{ "{{ 1 | ^bar(0) }}", "write x | bar(min, max, cells, rows)" },
	{ "{{ 1 | abs(^1) }}", "too many" },
	{ "{{ 1 | round(^digits=1) }}", "round(precision, method, default)" },
	{ "{{ 1 | round(1, ^precision=1) }}", "twice" },
	{ "{{ 1 | round(1, ^'up') }}", "floor" },
	{ "{{ 1 | left(^5000) }}", "1024" },
	{ "{{ ^upper('a') }}", "write x | upper" },
	{ "{{ (kitchen + 1) | ^age }}", "source or variable" },
	{ "{{ 1 | ^spark('soon') }}", "not a duration" },
	{ "{{ 1 | ^spark(kitchen) }}", "fixed window" },
	{ "{{ 1 | spark(1) | ^spark(1) }}", "give it a number" },
	/* Only the first mistake counts, whatever the unfinished tags and calls around it lack. */
	{ "{% if kitchen | stale(^attic, 'soon') %}{{ cellar }}", "add a [source]" },
	{ "{{ item(^attic) | spark }}", "add a [source]" },
	{ "{% raw ^1 %}a{% endraw %}{{ cellar }}", "expected \"%}\"" },
};

static void each_error_has_a_place_and_advice(void **state)
{
	(void)state;
	configure({ .name = "kitchen", .topic = "k" });
	for (size_t i = 0; i < ARRAY_LEN(mistakes); i++) {
		const char *marked = mistakes[i].marked;
		size_t offset = strcspn(marked, "^");
		char *text = xasprintf("%.*s%s", (int)offset, marked, marked + offset + 1);

		assert_null(try_parse(text));
		if (home.error.offset != offset || !strstr(home.error.text, mistakes[i].advice))
			fail_msg("%s: at %zu, %s", marked, home.error.offset, home.error.text);
		free(text);
	}
}

static bool parses_nested(const char *opening, const char *closing, size_t depth)
{
	char *start = repeat("{{ ", opening, depth, "1"),
	     *text = repeat(start, closing, depth, " }}");
	struct template *template = try_parse(text);
	bool parsed = template;

	if (parsed)
		render_parsed(template);
	template_free(template);
	free(start);
	free(text);
	return parsed;
}

static void nesting_is_limited(void **state)
{
	static const char *const pairs[][2] = { { "(", ")" },	{ "[", "]" },
						{ "-", "" },	{ "not ", "" },
						{ "x[", "]" },	{ "1|default(", ")" },
						{ "int(", ")" } };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(pairs); i++) {
		assert_true(parses_nested(pairs[i][0], pairs[i][1], MAX_EXPRESSION_DEPTH));
		assert_false(parses_nested(pairs[i][0], pairs[i][1], MAX_EXPRESSION_DEPTH + 1));
		assert_false(parses_nested(pairs[i][0], pairs[i][1], 100000));
		assert_error_has("32");
	}
}

static void a_source_cannot_take_a_word_of_the_language(void **state)
{
	static const char *const taken[] = { "sys", "var",  "fill", "payload", "now",
					     "if",  "True", "a-b",  "1st",     "" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(taken); i++)
		assert_false(template_check_source_name(taken[i], &home.error));
	assert_true(template_check_source_name("bar", &home.error));
	configure({ .name = "bar", .topic = "b" });
	publish("b", "1");
	assert_shows("{{ bar | bar(0, 2) }}", "<bar 0.5>");
}

static void any_sequence_of_tokens_is_refused_or_shown(void **state)
{
	static const char *const operands[] = {
		"x",	    "x.a",   "x.b",  "1",	  "0",	       "-2.5",
		"1e308",    "'a'",   "''",   "'%s'",	  "none",      "[]",
		"[1, x]",   "now()", "fill", "(x | age)", "(1 | big)", "(1 | bar(0, 2))",
		"(1 if 0)", "("
	};
	static const char *const joints[] = { "+",    "*",	"//", "%",    "**",
					      "~",    "<",	"==", " in ", " or ",
					      " if ", " else ", ".",  ")",    "[" };
	uint64_t seed = 1;
	size_t filters = 1, shown = 0;

	(void)state;
	publish("x", "{\"a\":[1,\"ä\",{}],\"b\":\"2025-01-01\"}");
	while (filter_at(filters))
		filters++;
	for (int round = 0; round < 60000; round++) {
		struct strbuf text = { 0 };

#define ANY(list) (list)[random_below(&seed, ARRAY_LEN(list))]
		strbuf_printf(&text, "{{ %s", ANY(operands));
		for (uint32_t steps = 1 + random_below(&seed, 3); steps; steps--) {
			uint32_t arguments = random_below(&seed, 6);

			if (arguments == 5) {
				strbuf_puts(&text, "[1:]");
			} else if (arguments > 2) {
				strbuf_puts(&text, ANY(joints));
				strbuf_puts(&text, ANY(operands));
			} else {
				strbuf_printf(
					&text, "|%s(",
					filter_at(random_below(&seed, (uint32_t)filters))->name);
				while (arguments--)
					strbuf_printf(&text, "%s,", ANY(operands));
				strbuf_putc(&text, ')');
			}
		}
		strbuf_puts(&text, " }}");
		if (render(text.data) == home.error.text)
			assert_in_range(home.error.offset, 0, text.length);
		else
			shown++;
		strbuf_free(&text);
	}
	assert_true(shown > 10000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(each_error_has_a_place_and_advice),
		HOME_TEST(nesting_is_limited),
		HOME_TEST(a_source_cannot_take_a_word_of_the_language),
		HOME_TEST(any_sequence_of_tokens_is_refused_or_shown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
