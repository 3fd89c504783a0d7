#include "board/guest.h"

#include <stdio.h>

#include "board/parts.h"
#include "proto/base/words.h"

static void invent_name(const struct board *board, const char *hint, char *name, size_t size)
{
	char stem[MAX_NAME_LENGTH - 8];
	struct error unfit;

	snprintf(stem, sizeof stem, "%s", *hint ? hint : "guest");
	for (char *at = stem; *at; at++)
		if (!check_name((char[]){ *at, '\0' }, &unfit))
			*at = '_';
	snprintf(name, size, "%s", stem);
	for (unsigned short number = 2;
	     screens_find(&board->screens, name) || board_is_configured(board->settings, name);
	     number++)
		snprintf(name, size, "%s-%hu", stem, number);
}

struct screen *board_add_guest(struct board *board, const char *hint, struct guest guest,
			       struct guest_schedule schedule, struct error *error)
{
	char name[MAX_NAME_LENGTH + 1];

	if (!screens_have_room(&board->screens, error))
		return NULL;
	invent_name(board, hint, name, sizeof name);

	struct screen *screen = screen_new(name, ORIGIN_GUEST);

	screen->guest = guest;
	board_schedule_guest(screen, schedule);
	screens_append(&board->screens, screen);
	return screen;
}

void board_rename_guest(struct board *board, struct screen *screen)
{
	char name[MAX_NAME_LENGTH + 1];

	invent_name(board, screen->name, name, sizeof name);
	snprintf(screen->name, sizeof screen->name, "%s", name);
}

void board_schedule_guest(struct screen *screen, struct guest_schedule schedule)
{
	screen->options.priority = schedule.priority;
	screen->options.dwell = schedule.dwell;
	screen->rank = schedule.rank;
}

void board_remove_guest(struct board *board, struct screen *screen)
{
	board_delete_screen(board, screen);
}
