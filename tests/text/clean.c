#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "tests/unit.h"
#include "text/text.h"

static void assert_clean(const char *bytes, const char *expected)
{
	char *text = text_clean(bytes, strlen(bytes));

	assert_string_equal(text, expected);
	free(text);
}

static void text_is_composed(void **state)
{
	(void)state;
	assert_clean("", "");
	assert_clean("{{ plain }}\t%s\n", "{{ plain }}\t%s\n");
	assert_clean("Ku\u0308che \u2126", "Küche \u03a9");
	assert_clean("e\u0302\u0323", "ệ");
	assert_clean("u\x1b[1m\u200b\u0308", "ü");
	assert_clean("K\xfc 5\x80", "Kü 5€");
}

static void escapes_are_dropped(void **state)
{
	(void)state;
	assert_clean("\x1b[1;31mred\x1b[0m", "red");
	assert_clean("\x1b[?25lx\x1b(B\x1b[my\x1b=", "xy");
	assert_clean("\x1b]0;títle\ax", "x");
	assert_clean("\x1b]8;;http://example.org\x1b\\link\x1b]8;;\x1b\\", "link");
}

static void an_unfinished_escape_ends_with_its_line(void **state)
{
	(void)state;
	assert_clean("x\x1b", "x");
	assert_clean("x\x1b[3", "x");
	assert_clean("x\x1b]title\ny", "x\ny");
	assert_clean("\x1bü", "ü");
}

static void controls_and_invisible_characters_are_dropped(void **state)
{
	(void)state;
	char *text = text_clean("a\0b", 3);

	assert_string_equal(text, "ab");
	free(text);
	assert_clean("\a\bx\x7f\xc2\x9dy\x81", "xy");
	assert_clean("\ufeffso\u00adft\u200e\u2060 \u200d!", "soft !");
	assert_clean("\ufe0f❤\ufe0f", "❤");
	assert_clean("👩\u200d🚒", "👩\u200d🚒");
}

static void every_line_break_becomes_a_newline(void **state)
{
	(void)state;
	assert_clean("1\r\n2\r3\v4\f5\xc2\x85 6\u20287\u2029", "1\n2\n3\n4\n5\n 6\n7\n");
}

static void text_cannot_reach_the_users_glyphs(void **state)
{
	(void)state;
	assert_clean("\U00100000\U0010ffff", "\ufffd\ufffd");
}

static void a_pile_of_marks_is_cut_short(void **state)
{
	(void)state;
	struct strbuf pile = { 0 };

	strbuf_puts(&pile, "q");
	for (int i = 0; i < 100000; i++)
		strbuf_puts(&pile, "\u0301\u0323");
	strbuf_puts(&pile, "!");

	char *text = text_clean(pile.data, pile.length);

	assert_int_equal(strlen(text), 2 + 30 * strlen("\u0301"));
	assert_int_equal(text_count(text), 2);
	free(text);
	strbuf_free(&pile);
}

static void add_noise(struct strbuf *out, uint64_t *seed)
{
	static const uint32_t tricky[] =
		U"\x1b\x1b[]m\r\n\t\a e\u0301\u0323\u0344\u0f73\u200d\u200d"
		U"\ufe0f👩🇩\u1100\u1161\u11a8か\u3099ﾞ\U00100000";

	switch (random_below(seed, 4)) {
	case 0:
		strbuf_putc(out, (char)random_below(seed, 256));
		break;
	case 1:
		strbuf_put_utf8(out, random_below(seed, 0x3200));
		break;
	default:
		strbuf_put_utf8(out, tricky[random_below(seed, ARRAY_LEN(tricky) - 1)]);
	}
}

static void clean_text_is_valid_nfc_and_stays_as_it_is(void **state)
{
	(void)state;
	uint64_t seed = 1;

	for (int round = 0; round < 20000; round++) {
		struct strbuf noise = { 0 };

		for (uint32_t left = random_below(&seed, 24); left > 0; left--)
			add_noise(&noise, &seed);

		char *text = text_clean(strbuf_text(&noise), noise.length);
		char *normal = (char *)utf8proc_NFC((const uint8_t *)text); /* NULL if invalid */

		assert_non_null(normal);
		assert_string_equal(text, normal);
		assert_null(strpbrk(text, "\x1b\r\a\x7f\xf4"));
		assert_clean(text, text);
		assert_true(text_count(text) <=
			    text_to_cells(&(struct charset){ .rom = ROM_A02 }, text, NULL, 0));
		assert_int_equal(text_prefix_bytes(text, text_count(text)), strlen(text));
		free(normal);
		free(text);
		strbuf_free(&noise);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_is_composed),
		cmocka_unit_test(escapes_are_dropped),
		cmocka_unit_test(an_unfinished_escape_ends_with_its_line),
		cmocka_unit_test(controls_and_invisible_characters_are_dropped),
		cmocka_unit_test(every_line_break_becomes_a_newline),
		cmocka_unit_test(text_cannot_reach_the_users_glyphs),
		cmocka_unit_test(a_pile_of_marks_is_cut_short),
		cmocka_unit_test(clean_text_is_valid_nfc_and_stays_as_it_is),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
