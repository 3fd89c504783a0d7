/* Menus: what each key does, what covers what, and what closes them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board/external.h"
#include "board/menu/menu.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "tests/board/simulation.h"

#define MENUS                                                                    \
	"[screen a]\nrow1 = A\n[screen b]\nrow1 = B\n"                           \
	"[action hall]\nlabel = Hall{{ fill }}{{ var.hall }}\npublish = hall\n"  \
	"[action heat]\nlabel = Heat{{ fill }}{{ value }}\nvalue = var.target\n" \
	"range = 16, 18, 0.5\npublish = heat\n"                                  \
	"[action mode]\noptions = eco, away\nconfirm = yes\npublish = mode\n"    \
	"[menu main]\nitems = hall, heat, more\n[menu more]\nitems = mode, main\n"

/* Returns what the keys have chosen, as "action" or "action=value"; lasts until the next call. */
static const char *press(struct simulation *sim, const char *keys)
{
	static char chosen[256];
	char *words = xstrdup(keys), *rest = words;
	int key;

	*chosen = '\0';
	while (rest) {
		assert_true(
			parse_choice(strsep(&rest, " "), navigation_key_names, &key, &sim->error));

		struct menu_choice choice =
			board_key(sim->board, (enum navigation_key)key, sim->now);

		if (choice.name)
			snprintf(chosen + strlen(chosen), sizeof chosen - strlen(chosen), "%s%s%s",
				 choice.name, choice.value ? "=" : "",
				 choice.value ? choice.value : "");
		menu_choice_free(&choice);
		touch(sim);
	}
	free(words);
	return chosen;
}

static bool is_open(const struct simulation *sim)
{
	return board_status(sim->board).menu_open;
}

static void keys_turn_pages_until_enter_opens_the_root(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	press(sim, "cw");
	assert_shows(sim, "B");
	press(sim, "up back");
	assert_shows(sim, "A");
	send_lines(sim, "say Hello");
	press(sim, "enter");
	assert_shows(sim, "A");
	press(sim, "enter");
	assert_shows(sim, ">Hall         --| Heat         --");
	send_lines(sim, "var hall on\nvar target 17");
	assert_shows(sim, ">Hall         on| Heat         17");
	assert_string_equal(press(sim, "enter"), "hall");
	press(sim, "ccw");
	assert_shows(sim, ">more");
	press(sim, "enter back back");
	assert_shows(sim, "A");
	simulation_free(sim);
}

static void a_value_starts_where_it_is_and_stops_at_its_ends(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	assert_string_equal(press(sim, "enter down enter enter"), "");
	send_lines(sim, "var target 16.9");
	press(sim, "enter cw");
	assert_shows(sim, "Heat        17.5|<     17.5     >");
	assert_string_equal(press(sim, "up up up enter"), "heat=18");
	assert_string_equal(press(sim, "enter ccw down ccw ccw enter"), "heat=16");
	assert_string_equal(press(sim, "enter cw back"), "");
	assert_shows(sim, " Hall         --|>Heat       16.9");
	simulation_free(sim);
}

static void a_confirmation_can_be_declined(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 MENUS);

	(void)state;
	assert_string_equal(press(sim, "enter up enter enter cw cw enter"), "");
	assert_shows(sim, "mode|< Yes? >");
	assert_string_equal(press(sim, "enter"), "mode=away");
	assert_string_equal(press(sim, "enter enter cw enter"), "");
	assert_string_equal(press(sim, "enter enter back"), "");
	assert_shows(sim, ">mode| main");
	simulation_free(sim);
}

static bool question_is_new(const struct simulation *sim)
{
	return menus_question_is_new(board_status(sim->board).menus, sim->now.mono);
}

static void yes_is_guarded_until_the_question_has_shown_for_half_a_second(void **state)
{
	struct simulation *sim = simulation_new(PANEL_8X2 MENUS);

	(void)state;
	press(sim, "enter up enter enter");
	assert_false(question_is_new(sim));
	press(sim, "enter cw");
	assert_false(question_is_new(sim));
	press(sim, "cw");
	advance(sim, SECOND / 2 - 1);
	assert_true(question_is_new(sim));
	advance(sim, 1);
	assert_false(question_is_new(sim));

	board_show_failure(sim->board, "An earlier action has failed", sim->now);
	press(sim, "enter");
	assert_shows(sim, "mode|< Yes? >");
	assert_true(question_is_new(sim));

	advance(sim, SECOND);
	send_lines(sim, "backlight off");
	assert_string_equal(press(sim, "enter"), "");
	assert_true(question_is_new(sim));
	simulation_free(sim);
}

static void messages_wait_and_the_menu_times_out(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	press(sim, "enter");
	advance(sim, 20 * SECOND);
	press(sim, "up");
	send_lines(sim, "say Later");
	assert_shows_for(sim, 30 * SECOND, ">more");
	assert_shows_for(sim, 5 * SECOND, "Later");
	simulation_free(sim);
}

static void an_alert_or_a_reload_cancels_an_edit(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	send_lines(sim, "var target 17");
	press(sim, "enter down enter cw");
	send_lines(sim, "say priority=alert Fire");
	assert_shows(sim, "Fire");
	assert_false(board_open_menu(sim->board, NULL, sim->now, &sim->error));
	assert_string_equal(press(sim, "enter"), "");
	assert_shows(sim, "A");
	press(sim, "enter down enter cw");
	simulation_reload(sim, PANEL_16X2 MENUS);
	assert_shows(sim, "A");
	assert_string_equal(press(sim, "enter"), "");
	simulation_free(sim);
}

static void a_key_that_was_meant_for_the_menu_dismisses_no_alert(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	press(sim, "enter");
	assert_true(apply_lines(sim, "say priority=alert for=forever Fire"));
	assert_string_equal(press(sim, "enter"), "");
	assert_shows(sim, "Fire");
	press(sim, "enter");
	assert_shows(sim, "A");
	simulation_free(sim);
}

static void an_option_is_found_in_any_case_and_a_command_that_shows_closes(void **state)
{
	struct simulation *sim =
		simulation_new(PANEL_16X2 "[action a]\noptions = off, on\nvalue = var.a\n"
					  "command = say {{ value }}\n[menu m]\nitems = a\n");

	(void)state;
	send_lines(sim, "var a ON");
	assert_string_equal(press(sim, "enter enter enter"), "a=on");
	assert_false(is_open(sim));
	simulation_free(sim);
}

static void a_key_on_a_dark_panel_only_wakes_it(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	send_lines(sim, "power off");
	press(sim, "enter");
	assert_shows(sim, "A");
	press(sim, "enter");
	assert_true(is_open(sim));
	simulation_free(sim);
}

static void brightness_0_takes_no_key_from_a_light_that_cannot_dim(void **state)
{
	struct simulation *sim = simulation_new(PANEL_16X2 MENUS);

	(void)state;
	send_lines(sim, "brightness 0");
	press(sim, "enter");
	assert_true(is_open(sim));
	simulation_free(sim);
}

static void brightness_0_darkens_a_panel_that_a_key_has_woken(void **state)
{
	struct simulation *sim = simulation_new("[display]\nmodel = ssd1306\n" MENUS);

	(void)state;
	send_lines(sim, "brightness 10\nbacklight off");
	press(sim, "enter");
	send_lines(sim, "brightness 0");
	assert_int_equal(sim->frame.brightness, 0);
	simulation_free(sim);
}

/* An external menu that must be told of each entry and exit exactly once. */
struct probe {
	struct external_menu external;
	bool added, inside;
};

static void probe_label(void *owner, struct pieces *out)
{
	(void)owner;
	pieces_add_text(out, "Other");
}

static void probe_view(void *owner, struct menu_view *out)
{
	assert_true(((struct probe *)owner)->inside);
	out->value = xstrdup("Inside");
}

static void probe_shown(void *owner, bool shown)
{
	struct probe *probe = owner;

	assert_true(probe->added && probe->inside != shown);
	probe->inside = shown;
}

static enum menu_outcome probe_key(void *owner, enum navigation_key key)
{
	assert_true(((struct probe *)owner)->inside);
	return key == NAVIGATE_BACK ? MENU_LEAVE : key == NAVIGATE_UP ? MENU_CLOSE : MENU_STAY;
}

static void add_or_remove(struct simulation *sim, struct probe *probe)
{
	if (probe->added) {
		board_remove_external_menu(sim->board, &probe->external);
		*probe = (struct probe){ 0 };
		return;
	}
	*probe = (struct probe){ .external = { .label = probe_label,
					       .view = probe_view,
					       .shown = probe_shown,
					       .key = probe_key,
					       .owner = probe },
				 .added = true };
	board_add_external_menu(sim->board, &probe->external);
}

static void disturb(struct simulation *sim, struct probe *probe, uint64_t *seed)
{
	static const char *const lines[] = { "say Hi", "say priority=alert for=2s Fire",
					     "var target 17", "var target", "dismiss all" };
	uint32_t choice = random_below(seed, 8);

	if (choice == 0)
		simulation_configure(sim, random_below(seed, 3) ? PANEL_8X2 MENUS : PANEL_8X2);
	else if (choice == 1)
		advance(sim, random_below(seed, 40) * SECOND);
	else if (choice < 4)
		add_or_remove(sim, probe);
	else if (choice == 4 && probe->added)
		board_open_external_menu(sim->board, &probe->external, sim->now);
	else if (choice == 5 && probe->added)
		board_set_main_menu(sim->board, &probe->external);
	else
		apply_lines(sim, lines[random_below(seed, ARRAY_LEN(lines))]);
}

static void whatever_happens_only_enter_in_an_open_menu_chooses(void **state)
{
	static const char *const possible = "|hall|heat=16|heat=16.5|heat=17|heat=17.5|heat=18|"
					    "mode=eco|mode=away|";
	struct simulation *sim = simulation_new(PANEL_8X2 MENUS);
	struct probe probes[3] = { 0 };
	struct frame predicted;
	uint64_t seed = 17;
	int choices = 0;

	(void)state;
	for (int step = 0; step < 20000; step++) {
		uint32_t key = random_below(&seed, NAVIGATE_BACK + 4);

		if (key > NAVIGATE_BACK + 2)
			disturb(sim, &probes[random_below(&seed, ARRAY_LEN(probes))], &seed);
		board_free_dry_run(board_dry_run(sim->board, sim->now, &predicted));
		touch(sim);
		assert_true(frame_equal(&predicted, &sim->frame));
		key = key > NAVIGATE_BACK ? NAVIGATE_ENTER : key;

		bool could_choose = is_open(sim) && key == NAVIGATE_ENTER;
		const char *chosen = press(sim, navigation_key_names[key]);

		assert_true(!*chosen || (could_choose && strstr(possible, chosen)));
		choices += *chosen != '\0';
		assert_true(probes[0].inside + probes[1].inside + probes[2].inside <= is_open(sim));
	}
	assert_true(choices > 500);
	for (size_t i = 0; i < ARRAY_LEN(probes); i++)
		if (probes[i].added)
			add_or_remove(sim, &probes[i]);
	simulation_free(sim);
}

static void words_replace_those_of_menus_and_of_the_builtin_screen(void **state)
{
	struct simulation *sim = simulation_new(
		MENUS "[words]\nyes = Ja\nno = Nein\ndays = Tage\n"
		      "[screen c]\nrow1 = {{ time_since(now() - timedelta(days=3)) }}\n");

	(void)state;
	send_lines(sim, "show c");
	assert_non_null(strstr(picture(sim), "3 Tage"));
	press(sim, "enter down down enter enter enter");
	assert_non_null(strstr(picture(sim), "Ja?"));
	press(sim, "down");
	assert_non_null(strstr(picture(sim), "Nein"));
	simulation_has_network = false;
	simulation_reload(sim, "[words]\nno_network = ü') }}{{ 1 }}\\n%s\n");
	assert_non_null(strstr(picture(sim), "') }}{{ 1 }}"));
	simulation_reload(sim, "");
	assert_non_null(strstr(picture(sim), "no network"));
	simulation_has_network = true;
	simulation_free(sim);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keys_turn_pages_until_enter_opens_the_root),
		cmocka_unit_test(a_value_starts_where_it_is_and_stops_at_its_ends),
		cmocka_unit_test(a_confirmation_can_be_declined),
		cmocka_unit_test(yes_is_guarded_until_the_question_has_shown_for_half_a_second),
		cmocka_unit_test(messages_wait_and_the_menu_times_out),
		cmocka_unit_test(an_alert_or_a_reload_cancels_an_edit),
		cmocka_unit_test(a_key_that_was_meant_for_the_menu_dismisses_no_alert),
		cmocka_unit_test(an_option_is_found_in_any_case_and_a_command_that_shows_closes),
		cmocka_unit_test(a_key_on_a_dark_panel_only_wakes_it),
		cmocka_unit_test(brightness_0_takes_no_key_from_a_light_that_cannot_dim),
		cmocka_unit_test(brightness_0_darkens_a_panel_that_a_key_has_woken),
		cmocka_unit_test(whatever_happens_only_enter_in_an_open_menu_chooses),
		cmocka_unit_test(words_replace_those_of_menus_and_of_the_builtin_screen),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
