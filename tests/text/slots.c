#include "tests/text/scene.h"
#include "text/font.h"

static void assert_codes(enum rom rom, const char *text, const char *codes)
{
	struct frame frame = frame_of_text(rom, text);

	for (size_t i = 0; codes[i]; i++)
		assert_int_equal(frame.cells[i].code, (uint8_t)codes[i]);
	assert_int_equal(slots_used(&frame), 0);
}

static void assert_shown(enum rom rom, const char *text, const char *expected, int slots)
{
	struct frame frame = frame_of_text(rom, text);

	assert_row(&frame, 0, expected);
	assert_int_equal(slots_used(&frame), slots);
}

static void the_rom_comes_first(void **state)
{
	(void)state;
	assert_codes(ROM_A00, "30°C", "\x33\x30\xdf\x43");
	assert_codes(ROM_A02, "30°C", "\x33\x30\xb0\x43");
	assert_codes(ROM_A00, "Küche", "\x4b\xf5\x63\x68\x65");
	assert_codes(ROM_A00, "Ku\u0308che", "\x4b\xf5\x63\x68\x65");
	assert_codes(ROM_A02, "Küche", "\x4b\xfc\x63\x68\x65");
	assert_codes(ROM_A02, "Ku\u0308che", "\x4b\xfc\x63\x68\x65");
	assert_codes(ROM_A00, "パン", "\xca\xdf\xdd");
	assert_codes(ROM_ST7032, "30°Cパ", "\x33\x30\xdf\x43\xca\xdf");
	assert_shown(ROM_ST7032, "Küche █", "Küche █", 2);
}

static void equal_shapes_need_no_slot(void **state)
{
	(void)state;
	assert_codes(ROM_A00, "ßµμθ·САХАР", "\xe2\xe4\xe4\xf2\xa5\x43\x41XAP");
	assert_codes(ROM_A02, "µμГФΠЁ❤", "\xb5\xb5\x92\xd8\x87\xcb\x9d");
	assert_shown(ROM_A00, "САХАР", "САХАР", 0);
}

static void backslash_and_tilde_are_glyphs_on_a00(void **state)
{
	(void)state;
	assert_shown(ROM_A00, "a\\b~", "a\\b~", 2);
	assert_codes(ROM_A02, "a\\b~", "a\\b~");
}

static void characters_without_a_glyph_get_a_lookalike(void **state)
{
	(void)state;
	assert_codes(ROM_A02, "1\u00a02\u202f3\u3000", "1 2 3 ");
	assert_shown(ROM_A00, "“It’s” – Ａ１ ế ┌─", "\"It's\" - A1 e +-", 0);
	assert_shown(ROM_A00, "⇨⟵⇧⇩▴▸◇", "→←^v^>*", 0);
	assert_shown(ROM_A02, "⇨⟵⇧⇩▴▸◇", "→←↑↓▲▶*", 0);
	assert_shown(ROM_A00, "漢🇩🇪↛∉\ufffd", "?????", 0);
}

static void signs_for_several_letters_are_spelled_out(void **state)
{
	(void)state;
	assert_shown(ROM_A00, "™ №5 3㎾ ㍱ Ⅻ ﬁ ㎧ ‼", "TM No5 3kW hPa XII fi m/s !!", 0);
	assert_shown(ROM_A02, "80㎡ ⅓ 1⅓ ⅓⅔", "80m² 1/3 1 1/3 1/3 2/3", 0);
	assert_shown(ROM_A00, "℃½…″⇈", "℃½…\"⇈", 4);
}

static void equal_glyphs_share_a_slot(void **state)
{
	(void)state;
	assert_shown(ROM_A00, "żżż ГΓ ❤♥", "żżż ГΓ ❤♥", 3);
}

static void the_ninth_letter_is_the_same_wherever_it_stands(void **state)
{
	(void)state;
	assert_shown(ROM_A00, "ąćęłńóśźż", "ąćęłńóśźz", 8);
	assert_shown(ROM_A00, "żźśóńłęćą", "zźśóńłęćą", 8);
}

static void slots_go_where_most_would_be_lost(void **state)
{
	(void)state;
	assert_shown(ROM_A00, "ąćęłńóśźżż", "ąćęłńóśzżż", 8);
	assert_shown(ROM_A00, "ąćęłńóśźж🔔", "ąćęłńószж🔔", 8);
	assert_shown(ROM_A02, "бвгджзилпя", "бвгджзилПЯ", 8);
}

static void assert_shapes_exact(const struct canvas *canvas, const struct frame *frame, int rows)
{
	for (int i = 0; i < rows * canvas->cols; i++)
		if (!canvas->cells[i].character)
			assert_pixels(frame, i / canvas->cols, i % canvas->cols,
				      canvas->cells[i].shape);
}

static void a_large_clock_a_bar_and_an_icon_fit_together(void **state)
{
	(void)state;
	for (enum rom rom = ROM_A00; rom <= ROM_A02; rom++) {
		for (int pixels = 0; pixels <= 100; pixels++) {
			struct canvas canvas;

			start_canvas(&canvas, rom, 20, 4);
			canvas_big(&canvas, 0, 0, "20:48:57");
			canvas_hbar(&canvas, 2, 0, pixels);
			write_row(&canvas, 3, "🌡");

			struct frame frame = frame_of_canvas(&canvas);

			assert_shapes_exact(&canvas, &frame, 3);
			assert_row(&frame, 3, "🌡");
		}
	}
}

static void large_type_outlasts_everything_else(void **state)
{
	(void)state;
	struct canvas canvas;

	start_canvas(&canvas, ROM_A00, 20, 4);
	canvas_big(&canvas, 0, 0, "20");
	write_row(&canvas, 2, "🔔💧🌡🔥🔒🔌🔋🚪🔔💧🌡🔥🔒🔌🔋🚪");

	struct frame frame = frame_of_canvas(&canvas);

	assert_shapes_exact(&canvas, &frame, 2);
}

static struct frame frame_of_ramp(enum rom rom, const char *letters)
{
	struct canvas canvas;

	start_canvas(&canvas, rom, 16, 2);
	for (int col = 0; col < GLYPH_HEIGHT; col++)
		canvas_vbar(&canvas, 0, col, col + 1);
	write_row(&canvas, 1, letters);
	return frame_of_canvas(&canvas);
}

static void a_sparkline_beside_letters_coarsens(void **state)
{
	(void)state;
	struct frame alone = frame_of_ramp(ROM_A02, "");
	struct frame beside = frame_of_ramp(ROM_A00, "ąćęłńś");
	struct frame crowded = frame_of_ramp(ROM_A00, "🔔💧🌡🔥🔒🔌🔋🚪");

	assert_row(&alone, 0, "▁▂▃▄▅▆▇█");
	assert_row(&beside, 0, "__▄▄▅▅██");
	assert_row(&beside, 1, "ąćęłńś");
	assert_row(&crowded, 0, "____████");
}

static void draw_at_random(struct canvas *canvas, uint64_t *seed)
{
	int row = (int)random_below(seed, 6) - 1, col = (int)random_below(seed, 22) - 1;
	uint32_t choice = random_below(seed, 40);

	if (choice == 0)
		canvas_big(canvas, row, col, "2:0");
	else if (choice < 3)
		canvas_hbar(canvas, row, col, (int)random_below(seed, 30));
	else if (choice < 12)
		canvas_vbar(canvas, row, col, (int)random_below(seed, 12));
	else if (choice < 16)
		canvas_put(canvas, row, col, U'▀' + random_below(seed, 64));
	else
		canvas_put(canvas, row, col, random_below(seed, 0x500));
}

/* A cell never shows the glyph of a character other than the one it names. */
static void assert_honest(const struct cell *cell, const struct canvas_cell *mark, enum rom rom)
{
	bool shape = !mark->character || (mark->character >= U'▀' && mark->character <= U'▟');
	struct glyph own = { 0 };

	if (!cell->custom) {
		assert_in_range(cell->code, 0x10, 0xff);
		assert_int_equal(cell->code, rom_code(rom, cell->character));
	} else if (!shape ||
		   (font_glyph(mark->character, &own) && glyph_equal(&own, &cell->glyph))) {
		assert_int_equal(cell->character, mark->character);
		assert_true(font_glyph(mark->character, &own));
		assert_memory_equal(&cell->glyph, &own, sizeof(own));
	} else {
		assert_int_equal(cell->character, glyph_nearest_block(&cell->glyph));
	}
}

static void any_canvas_fits_the_slots_whatever_its_order(void **state)
{
	(void)state;
	uint64_t seed = 1;

	for (int round = 0; round < 1000; round++) {
		enum rom rom = (enum rom)(round % ROM_NONE);
		struct canvas canvas, reversed;

		start_canvas(&canvas, rom, 20, 4);
		start_canvas(&reversed, rom, 20, 4);
		for (uint32_t left = random_below(&seed, 100); left > 0; left--)
			draw_at_random(&canvas, &seed);
		for (int i = 0; i < 20 * 4; i++)
			reversed.cells[i] = canvas.cells[20 * 4 - 1 - i];

		struct frame frame = frame_of_canvas(&canvas), mirror = frame_of_canvas(&reversed);
		struct frame restored = mirror;

		for (int i = 0; i < 20 * 4; i++) {
			assert_honest(&frame.cells[i], &canvas.cells[i], rom);
			restored.cells[i] = mirror.cells[20 * 4 - 1 - i];
		}
		assert_in_range(slots_used(&frame), 0, GLYPH_SLOTS);
		assert_true(frame_equal(&frame, &restored));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_rom_comes_first),
		cmocka_unit_test(equal_shapes_need_no_slot),
		cmocka_unit_test(backslash_and_tilde_are_glyphs_on_a00),
		cmocka_unit_test(characters_without_a_glyph_get_a_lookalike),
		cmocka_unit_test(signs_for_several_letters_are_spelled_out),
		cmocka_unit_test(equal_glyphs_share_a_slot),
		cmocka_unit_test(the_ninth_letter_is_the_same_wherever_it_stands),
		cmocka_unit_test(slots_go_where_most_would_be_lost),
		cmocka_unit_test(a_large_clock_a_bar_and_an_icon_fit_together),
		cmocka_unit_test(large_type_outlasts_everything_else),
		cmocka_unit_test(a_sparkline_beside_letters_coarsens),
		cmocka_unit_test(any_canvas_fits_the_slots_whatever_its_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
