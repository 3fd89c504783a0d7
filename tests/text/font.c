#include "text/font.h"
#include "tests/text/scene.h"
#include "text/unicode.h"

static void assert_drawn(uint32_t character)
{
	const struct glyph blank = { 0 };

	for (enum rom rom = ROM_A00; rom <= ROM_A02; rom++) {
		struct frame frame = frame_of_character(rom, character);
		struct glyph pixels = frame_cell_pixels(&frame, 0, 0);

		if (frame.cells[0].character != character || glyph_equal(&pixels, &blank))
			fail_msg("U+%04X is not drawn", (unsigned)character);
	}
}

/* Calls check for each letter of the alphabets that the manual promises. */
static void for_each_letter(void (*check)(uint32_t))
{
	static const uint32_t ranges[] = U"AZazÀÖØöøſȘțƏƏəəẞẞẀẅỲỳΆΆΈΊΌΌΎΡΣώЀџҐґ";

	for (const uint32_t *range = ranges; *range; range += 2)
		for (uint32_t letter = range[0]; letter <= range[1]; letter++)
			check(letter);
}

static void european_letters_are_drawn(void **state)
{
	(void)state;
	for_each_letter(assert_drawn);
}

static void assert_has_lookalike(uint32_t letter)
{
	for (enum rom rom = ROM_A00; rom <= ROM_A02; rom++)
		if (!rom_code(rom, letter) && lookalike_for(rom, letter).character == '?')
			fail_msg("U+%04X has no look-alike", (unsigned)letter);
}

static void european_letters_have_lookalikes(void **state)
{
	(void)state;
	for_each_letter(assert_has_lookalike);
}

static void assert_differs_from(uint32_t letter, uint32_t other)
{
	struct glyph a, b;

	if (letter != other && font_glyph(letter, &a) && font_glyph(other, &b) &&
	    glyph_equal(&a, &b))
		fail_msg("U+%04X looks like U+%04X", (unsigned)letter, (unsigned)other);
}

static void assert_distinct(uint32_t letter)
{
	uint32_t parts[MAX_DECOMPOSITION];

	unicode_decompose(letter, CANONICAL, parts);
	assert_differs_from(letter, parts[0]);
	assert_differs_from(letter, (uint32_t)utf8proc_tolower((int32_t)letter));
}

static void accents_and_case_can_be_seen(void **state)
{
	(void)state;
	for_each_letter(assert_distinct);
}

static void signs_arrows_and_blocks_are_drawn(void **state)
{
	static const uint32_t signs[] = U"\\~€£²³…←↑→↓↔↕↖↗↘↙"
					U"♥♡☐☑☒▶◀⏸⏹⏺⏭⏮⏩⏪";

	(void)state;
	for (const uint32_t *sign = signs; *sign; sign++)
		assert_drawn(*sign);
	for (uint32_t block = U'▀'; block <= U'▟'; block++)
		assert_drawn(block);
}

static void every_character_of_both_roms_has_its_code_and_a_picture(void **state)
{
	(void)state;
	static const int expected[] = { [ROM_A00] = 182, [ROM_A02] = 239 };

	for (enum rom rom = ROM_A00; rom <= ROM_A02; rom++) {
		int count = 0;

		for (int code = 0; code <= UINT8_MAX; code++) {
			uint32_t character = rom_character(rom, (uint8_t)code);
			struct glyph picture;

			if (character == ' ')
				continue;
			assert_int_equal(rom_code(rom, character), code);
			if (!font_glyph(character, &picture))
				fail_msg("U+%04X has no picture", (unsigned)character);
			count++;
		}
		assert_int_equal(count, expected[rom]);
	}
}

static void every_character_becomes_something_that_can_be_shown(void **state)
{
	(void)state;
	for (uint32_t character = ' '; character < 0x1fb00; character++) {
		struct glyph picture;
		uint32_t alias = font_alias(character);

		if (alias != character && (alias == ' ' || !font_glyph(character, &picture)))
			fail_msg("the alias of U+%04X has no picture", (unsigned)character);
		for (enum rom rom = ROM_A00; rom <= ROM_A02; rom++)
			assert_in_range(rom_code(rom, lookalike_for(rom, character).character),
					0x10, 0xff);
		if (!font_glyph(lookalike_for(ROM_NONE, character).character, &picture))
			fail_msg("the look-alike of U+%04X has no picture", (unsigned)character);
		if (character == 0x33ff) /* on to the emoji */
			character = 0x1efff;
	}
	assert_int_equal(font_alias(' '), ' ');
}

static void an_accent_is_laid_over_its_letter(void **state)
{
	(void)state;
	struct frame frame = frame_of_text(ROM_A00, "żŻ");
	struct glyph small, capital;
	struct error error;

	assert_true(glyph_parse("..#.. ..... ##### ...#. ..#.. .#... #####", &small, &error));
	assert_true(glyph_parse("..#.. ..... ##### ....# .###. #.... #####", &capital, &error));
	assert_pixels(&frame, 0, 0, small);
	assert_pixels(&frame, 0, 1, capital);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(european_letters_are_drawn),
		cmocka_unit_test(european_letters_have_lookalikes),
		cmocka_unit_test(accents_and_case_can_be_seen),
		cmocka_unit_test(signs_arrows_and_blocks_are_drawn),
		cmocka_unit_test(every_character_of_both_roms_has_its_code_and_a_picture),
		cmocka_unit_test(every_character_becomes_something_that_can_be_shown),
		cmocka_unit_test(an_accent_is_laid_over_its_letter),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
