/* Buttons, keys and menus, as the board offers them. */
#include <stdio.h>

#include "board/parts.h"
#include "proto/base/words.h"

bool board_press(struct board *board, struct instant now)
{
	struct board *forecast = board_forecast(board, now, NULL);
	struct lighting lighting = forecast->lighting;
	bool lit = lighting.glass && lighting.backlight &&
		   (lighting.brightness > 0 || !board->settings->display.can_dim);

	board_free_forecast(forecast);
	board_advance(board, now);
	light_note_button(&board->light, !lit, now.mono);
	return lit;
}

static bool check_no_alert(struct board *board, struct instant now, struct error *error)
{
	board_advance(board, now);
	return !board_has_alert(board) ||
	       refuse_as(error, ERROR_DENIED, "an alert is showing; end it first");
}

bool board_open_menu(struct board *board, const char *name, struct instant now, struct error *error)
{
	if (!check_no_alert(board, now, error) || !menus_open(&board->menus, name, now.mono, error))
		return false;
	board_press(board, now);
	return true;
}

struct menu_choice board_key(struct board *board, enum navigation_key key, struct instant now)
{
	struct evaluation evaluation = board_evaluation(board, now);
	bool meant_for_menu = board->menus.depth;
	struct error no_menu;

	/* An alert may have closed the menu just now, and must not be dismissed unseen. */
	if (!board_press(board, now) || (meant_for_menu && board_has_alert(board)))
		return (struct menu_choice){ 0 };
	if (board->menus.depth)
		return menus_take_key(&board->menus, key, &evaluation);
	if (key == NAVIGATE_ENTER && board->messages.showing)
		messages_remove(&board->messages, board->messages.showing);
	else if (key == NAVIGATE_ENTER)
		board_open_menu(board, NULL, now, &no_menu);
	else if (key != NAVIGATE_BACK)
		rotation_step(&board->rotation, navigation_goes_on(key), now.mono);
	return (struct menu_choice){ 0 };
}

void board_show_failure(struct board *board, const char *text, struct instant now)
{
	struct options options = { .given = 1U << OPTION_ID, .id = "action-failed" };
	struct error queue_is_full;

	if (!board->menus.depth) {
		messages_add(&board->messages, text, &options, now.mono, &queue_is_full);
		return;
	}
	snprintf(board->menus.failure, sizeof board->menus.failure, "%s", text);
	make_printable(board->menus.failure);
}

void board_add_menu_guest(struct board *board, struct menu_guest *guest)
{
	TAILQ_INSERT_TAIL(&board->menus.guests, guest, link);
}

void board_remove_menu_guest(struct board *board, struct menu_guest *guest)
{
	menus_remove_guest(&board->menus, guest);
}

bool board_open_menu_guest(struct board *board, struct menu_guest *guest, struct instant now)
{
	struct error alert;

	if (!check_no_alert(board, now, &alert))
		return false;
	menus_open_guest(&board->menus, guest, now.mono);
	return true;
}

void board_set_main_menu(struct board *board, struct menu_guest *guest)
{
	board->menus.main_guest = guest;
}
