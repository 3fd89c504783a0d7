#include <stdlib.h>

#include "tests/unit.h"
#include "text/text.h"

static void assert_and_free(char *text, const char *expected)
{
	assert_string_equal(text, expected);
	free(text);
}

/* Macros, because the literals hold zero bytes. */
#define assert_utf8(bytes, expected) \
	assert_and_free(text_to_utf8(bytes, sizeof(bytes) - 1), expected)
#define assert_file(bytes, expected) \
	assert_and_free(text_from_file(bytes, sizeof(bytes) - 1), expected)

static void valid_utf8_passes_unchanged(void **state)
{
	(void)state;
	assert_utf8("", "");
	assert_utf8("u\u0308 \x1b[0m\r\n🔔", "u\u0308 \x1b[0m\r\n🔔");
}

static void other_bytes_are_windows_1252_one_by_one(void **state)
{
	(void)state;
	assert_utf8("21\xb0 ü \x80\x93\x9f", "21° ü €“Ÿ");
	assert_utf8("cut \xe2\x82", "cut â‚");
	assert_utf8("\xc0\xaf", "À¯");
	assert_utf8("\xed\xa1\x80", "í¡€");
	assert_utf8("\0a\0b\0", "ab");
}

static void files_lose_their_mark_and_carriage_returns(void **state)
{
	(void)state;
	assert_file("", "");
	assert_file("\xef\xbb\xbfx\r\ny\rz\r\r\n", "x\ny\nz\n\n");
	assert_file("K\xfc\r\n", "Kü\n");
}

static void utf16_is_read_with_or_without_a_mark(void **state)
{
	(void)state;
	assert_file("\xff\xfeK\0\xfc\0\r\0\n\0", "Kü\n");
	assert_file("\xfe\xff\0K\0\xfc\0\r\0\n", "Kü\n");
	assert_file("x\0=\0\x16\x04\n\0", "x=Ж\n");
	assert_file("\0x\0=\x04\x16\0\n", "x=Ж\n");
	assert_file("\xff\xfe\x3d\xd8\x14\xdd", "🔔");
}

static void broken_utf16_keeps_the_rest(void **state)
{
	(void)state;
	assert_file("\xff\xfe\x3d\xd8x\0\x14\xdd\x3d\xd8", "\ufffdx\ufffd\ufffd");
	assert_file("\xff\xfex\0\n", "x\n");
}

static void stray_zeros_do_not_make_a_file_utf16(void **state)
{
	(void)state;
	assert_file("x=1\0", "x=1");
	assert_file("x=1\0\0\0\0\0\0\0\0\0", "x=1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(valid_utf8_passes_unchanged),
		cmocka_unit_test(other_bytes_are_windows_1252_one_by_one),
		cmocka_unit_test(files_lose_their_mark_and_carriage_returns),
		cmocka_unit_test(utf16_is_read_with_or_without_a_mark),
		cmocka_unit_test(broken_utf16_keeps_the_rest),
		cmocka_unit_test(stray_zeros_do_not_make_a_file_utf16),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
