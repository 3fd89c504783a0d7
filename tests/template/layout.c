/* Fields, gaps and the pieces that the renderer draws. */

#include "proto/base/strbuf.h"
#include "tests/template/fixture.h"

static void fields_count_cells(void **state)
{
	(void)state;
	CHECK({ "[{{ x | right(6) }}]", "21°C", "[  21°C]" },
	      { "[{{ x | left(6) }}][{{ x | center(6) }}][{{ x | right(3) }}]", NULL,
		"[21°C  ][ 21°C ][21°]" },
	      { "[{{ x | left(0) }}][{{ x | right(3) }}]", "ガ", "[][ ガ]" },
	      { "[{{ ('a' ~ fill ~ 'b') | left(5) }}]", NULL, "[a   b]" });
}

static void a_number_is_never_cut(void **state)
{
	(void)state;
	CHECK({ "{{ x | right(3) }} {{ x | right(4) }} {{ x | round(1) | left(5) }}", "1234",
		"### 1234 #####" },
	      { "{{ x | si('W') | left(3) }} {{ '%d' | format(x) | left(3) }} {{ true | left(1) }}",
		NULL, "### ### T" });
}

static void layout_filters_place_a_missing_value(void **state)
{
	(void)state;
	CHECK({ "[{{ x | right(4) }}][{{ x | left(3) }}][{{ x | center(4) }}]", NULL,
		"[  --][-- ][ -- ]" },
	      { "[{{ x | bar(0, 1, 4) }}][{{ x | bar(0, 1) }}]", NULL, "[--  ][--⇥]" },
	      { "[{{ x | spark('1h', 3) }}]{{ x | scroll }}{{ x | big }}", NULL,
		"[-- ]<scroll --><big -->" });
}

static void a_bar_stays_within_its_ends(void **state)
{
	const char *bar = "{{ x | bar(0, 100) }}";

	(void)state;
	CHECK({ bar, "42", "<bar 0.42>" }, { bar, "42%", "<bar 0.42>" },
	      { bar, "42 %", "<bar 0.42>" }, { bar, "-5", "<bar 0>" }, { bar, "1e300", "<bar 1>" },
	      { bar, "full", "--⇥" },
	      { "{{ x | bar(-30, -90, cells=5) }}{{ x | bar(1, 1) }}", "-45",
		"<bar 0.25 in 5>--⇥" });
}

static void pieces_combine(void **state)
{
	(void)state;
	CHECK({ "{{ x | scroll if x else 'idle' }}", "Song", "<scroll Song>" },
	      { "{{ '[' ~ x | bar(0, 2, 4) ~ ']' ~ fill ~ x }}", "1", "[<bar 0.5 in 4>]⇥1" },
	      { "[{{ x | bar(0, 2, 4) | right(6) }}]", NULL, "[  <bar 0.5 in 4>]" },
	      { "{{ x | bar(0, 2) | left(6) }}{{ x | bar(0, 2, 9) | left(3) }}", NULL,
		"<bar 0.5 in 6><bar 0.5 in 3>" },
	      { "{{ x | big | upper }} {{ x | big + 1 }} {{ x | big | default(0) }}", NULL,
		"-- -- <big 1>" });
}

static void an_icon_is_one_character(void **state)
{
	struct strbuf wanted = { 0 };

	(void)state;
	strbuf_puts(&wanted, "  ");
	strbuf_put_utf8(&wanted, charset_icon(&home.charset, "mine"));
	CHECK({ "{{ icon('mine') | right(3) }}", NULL, wanted.data },
	      { "{{ icon(x) | upper | right(3) }}", "mine", wanted.data },
	      { "{{ icon(x) }}", "nonesuch", "--" });
	strbuf_free(&wanted);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(fields_count_cells),
		HOME_TEST(a_number_is_never_cut),
		HOME_TEST(layout_filters_place_a_missing_value),
		HOME_TEST(a_bar_stays_within_its_ends),
		HOME_TEST(pieces_combine),
		HOME_TEST(an_icon_is_one_character),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
