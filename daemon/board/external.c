#include "board/external.h"

#include <stdio.h>

#include "board/internal.h"
#include "proto/base/words.h"

static void make_unique_name(const struct board *board, const char *hint, char *name, size_t size)
{
	char stem[MAX_NAME_LENGTH - 8];
	struct error unfit;

	snprintf(stem, sizeof stem, "%s", hint);
	for (char *at = stem; *at; at++)
		if (!check_name((char[]){ *at, '\0' }, &unfit))
			*at = '_';
	snprintf(name, size, "%s", stem);
	for (unsigned short number = 2;
	     screens_find(&board->screens, name) || board_is_configured(board->settings, name);
	     number++)
		snprintf(name, size, "%s-%hu", stem, number);
}

struct screen *board_add_external_screen(struct board *board, const char *id,
					 struct external_screen external, struct error *error)
{
	char hint[MAX_NAME_LENGTH + 1], name[MAX_NAME_LENGTH + 1];

	if (!screens_have_room(&board->screens, error))
		return NULL;
	snprintf(hint, sizeof hint, "%s-%s", external.service, id);
	make_unique_name(board, hint, name, sizeof name);

	struct screen *screen = screen_new(name, ORIGIN_EXTERNAL);

	screen->external = external;
	screen->options.priority = PRIORITY_HIDDEN;
	screens_append(&board->screens, screen);
	return screen;
}

void board_rename_external_screen(struct board *board, struct screen *screen)
{
	char name[MAX_NAME_LENGTH + 1];

	make_unique_name(board, screen->name, name, sizeof name);
	snprintf(screen->name, sizeof screen->name, "%s", name);
}

void board_schedule_external_screen(struct screen *screen, struct external_schedule schedule)
{
	screen->options.priority = schedule.priority;
	screen->options.dwell = schedule.dwell;
	screen->rank = schedule.rank;
}

void board_remove_external_screen(struct board *board, struct screen *screen)
{
	board_delete_screen(board, screen);
}

void board_add_external_menu(struct board *board, struct external_menu *external)
{
	TAILQ_INSERT_TAIL(&board->menus.externals, external, link);
}

void board_remove_external_menu(struct board *board, struct external_menu *external)
{
	menus_remove_external(&board->menus, external);
}

bool board_open_external_menu(struct board *board, struct external_menu *external,
			      struct instant now)
{
	struct error alert;

	if (!board_check_no_alert(board, now, &alert))
		return false;
	menus_open_external(&board->menus, external, now.mono);
	return true;
}

void board_set_main_menu(struct board *board, struct external_menu *external)
{
	board->menus.main_external = external;
}
