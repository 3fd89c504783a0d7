#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/lcdproc/internal.h"
#include "tests/unit.h"

/* expected has each word in <>, or is NULL for a line that is refused. */
static void assert_splits(const char *line, const char *expected)
{
	char *copy = xstrdup(line);
	struct strbuf words = { 0 };
	struct tokens tokens;
	struct error error;

	assert_int_equal(tokens_split(copy, &tokens, &error), expected != NULL);
	for (int i = 0; expected && i < tokens.count; i++)
		strbuf_printf(&words, "<%s>", tokens.words[i]);
	assert_string_equal(strbuf_text(&words), expected ? expected : "");
	strbuf_free(&words);
	free(copy);
}

static void blanks_quotes_and_backslashes(void **state)
{
	(void)state;
	assert_splits(" \t ", "");
	assert_splits(" a \t b ", "<a><b>");
	assert_splits("\"a b\" {c d} \"\" {}", "<a b><c d><><>");
	assert_splits("\"{\" {\"} {{a} it's }", "<{><\"><{a><it's><}>");
	assert_splits("a\"b c\"d", "<ab c><d>");
	assert_splits("a\\ b {\\}\\n\\r\\t\\q\\\\}", "<a b><}\n\r\tq\\>");
	assert_splits("\"open", NULL);
	assert_splits("{open\\}", NULL);
	assert_splits("end\\", NULL);
}

static void escaped_bytes_come_back(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (int round = 0; round < 2000; round++) {
		struct strbuf line = { 0 }, expected = { 0 };

		for (uint32_t words = 1 + random_below(&seed, MAX_TOKENS); words; words--) {
			strbuf_putc(&line, '{');
			strbuf_putc(&expected, '<');
			for (uint32_t length = random_below(&seed, 6); length; length--) {
				char byte = (char)(1 + random_below(&seed, 255));

				if (byte == '}' || byte == '\\')
					strbuf_putc(&line, '\\');
				strbuf_putc(&line, byte);
				strbuf_putc(&expected, byte);
			}
			strbuf_printf(&line, "}%*s", (int)random_below(&seed, 3), "");
			strbuf_putc(&expected, '>');
		}
		assert_splits(line.data, expected.data);
		strbuf_free(&line);
		strbuf_free(&expected);
	}
}

static void numbers_end_at_junk_and_are_bounded(void **state)
{
	(void)state;
	assert_int_equal(token_number("1.5"), 1);
	assert_int_equal(token_number("-010x"), -10);
	assert_int_equal(token_number("x1"), 0);
	assert_int_equal(token_number("99999999999999999999999"), WIDGET_NUMBER_LIMIT);
	assert_int_equal(token_number("-4294967297"), -WIDGET_NUMBER_LIMIT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blanks_quotes_and_backslashes),
		cmocka_unit_test(escaped_bytes_come_back),
		cmocka_unit_test(numbers_end_at_junk_and_are_bounded),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
