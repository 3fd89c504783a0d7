#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "tests/unit.h"
#include "text/text.h"

static void assert_cells(enum rom rom, const char *text, const char *expected)
{
	uint32_t cells[32];
	size_t count =
		text_to_cells(&(struct charset){ .rom = rom }, text, cells, ARRAY_LEN(cells));
	struct strbuf shown = { 0 };

	assert_in_range(count, 0, ARRAY_LEN(cells));
	for (size_t i = 0; i < count; i++)
		strbuf_put_utf8(&shown, cells[i]);
	assert_string_equal(strbuf_text(&shown), expected);
	strbuf_free(&shown);
}

static void a_degree_sign_takes_one_cell(void **state)
{
	(void)state;
	assert_int_equal(text_to_cells(&(struct charset){ .rom = ROM_A00 }, "21°C", NULL, 0), 4);
	assert_int_equal(text_count("21°C"), 4);
	assert_int_equal(text_count(""), 0);
}

static void a_cluster_takes_one_cell(void **state)
{
	(void)state;
	assert_cells(ROM_A00, "❤\ufe0f👍🏽👨\u200d👩\u200d👧!", "❤👍👨!");
	assert_cells(ROM_A00, "🇩🇪🇫🇷🇮", "🇩🇫🇮");
	assert_cells(ROM_A00, "q\u0323\u0301\t1\u20e3\n", "q\t1\n");
}

static void a_users_glyph_takes_one_cell(void **state)
{
	(void)state;
	assert_cells(ROM_A00, "\u0d4e\U00100000\U00100001x", "\u0d4e\U00100000\U00100001x");
}

static void kana_become_those_of_the_a00_rom(void **state)
{
	(void)state;
	assert_cells(ROM_A00, "ガラス、パン。", "ｶﾞﾗｽ､ﾊﾟﾝ｡");
	assert_cells(ROM_A00, "「ありがとう」ゔヶー", "｢ｱﾘｶﾞﾄｳ｣ｳﾞｹｰ");
	assert_cells(ROM_A00, "ｶﾞﾊﾟ", "ｶﾞﾊﾟ");
	assert_cells(ROM_A02, "ガｶﾞ", "ガｶ");
	assert_int_equal(text_count("ガｶﾞ"), 2);
}

static void cells_are_counted_beyond_the_room(void **state)
{
	(void)state;
	uint32_t cells[2] = { 0, '!' };

	assert_int_equal(text_to_cells(&(struct charset){ .rom = ROM_A00 }, "ガx", cells, 1), 3);
	assert_int_equal(cells[0], U'ｶ');
	assert_int_equal(cells[1], '!');
}

static void cutting_never_splits_a_character(void **state)
{
	(void)state;
	assert_int_equal(text_fitting_bytes(&(struct charset){ .rom = ROM_A00 }, "Küche", 0), 0);
	assert_int_equal(text_fitting_bytes(&(struct charset){ .rom = ROM_A00 }, "Küche", 2),
			 strlen("Kü"));
	assert_int_equal(text_fitting_bytes(&(struct charset){ .rom = ROM_A00 }, "Küche", 9),
			 strlen("Küche"));
	assert_int_equal(text_fitting_bytes(&(struct charset){ .rom = ROM_A00 }, "🇩🇪🇫🇷", 1),
			 strlen("🇩🇪"));
	assert_int_equal(text_fitting_bytes(&(struct charset){ .rom = ROM_A00 }, "xガ", 2), 1);
	assert_int_equal(text_fitting_bytes(&(struct charset){ .rom = ROM_A02 }, "xガ", 2),
			 strlen("xガ"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_degree_sign_takes_one_cell),
		cmocka_unit_test(a_cluster_takes_one_cell),
		cmocka_unit_test(a_users_glyph_takes_one_cell),
		cmocka_unit_test(kana_become_those_of_the_a00_rom),
		cmocka_unit_test(cells_are_counted_beyond_the_room),
		cmocka_unit_test(cutting_never_splits_a_character),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
