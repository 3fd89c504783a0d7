/* A client's screens, as guests on the board. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/parts.h"

enum { DEFAULT_DURATION = 32 };
enum { RANK_WAITING = -1, RANK_ORDINARY, RANK_INPUT };

static enum priority priority_of(enum screen_class class, const struct config *config)
{
	const enum priority priorities[] = {
		[CLASS_HIDDEN] = PRIORITY_HIDDEN, [CLASS_BACKGROUND] = PRIORITY_LOW,
		[CLASS_INFO] = PRIORITY_NORMAL,	  [CLASS_FOREGROUND] = config->lcdproc.foreground,
		[CLASS_ALERT] = PRIORITY_ALERT,	  [CLASS_INPUT] = PRIORITY_ALERT,
	};

	return priorities[class];
}

/* LCDproc shows only its highest class, and of some classes only the screen that was there first.
 * The rest get a rank below the user's own screens, so that those always keep their turns. */
void lcdproc_schedule(struct lcdproc_server *server)
{
	const struct lcdproc_screen *screen, *leader = TAILQ_FIRST(&server->screens);

	TAILQ_FOREACH(screen, &server->screens, link)
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot follow TAILQ_REMOVE() */
		if (screen->class > leader->class)
			leader = screen;
	TAILQ_FOREACH(screen, &server->screens, link) {
		bool takes_turns = screen->class == CLASS_INFO || screen->class == CLASS_FOREGROUND;
		struct guest_schedule schedule = {
			.priority = priority_of(screen->class, server->hub->config),
			.rank = RANK_WAITING,
			.dwell = screen->duration * TICK,
		};

		if (screen == leader || (takes_turns && screen->class == leader->class))
			schedule.rank = screen->class == CLASS_INPUT ? RANK_INPUT : RANK_ORDINARY;
		board_schedule_guest(screen->guest, schedule);
	}
	hub_touch(server->hub);
}

void lcdproc_screen_set_class(struct lcdproc_screen *screen, enum screen_class class)
{
	struct lcdproc_server *server = screen->client->server;

	if (screen->class == class)
		return;
	screen->class = class;
	TAILQ_REMOVE(&server->screens, screen, link);
	TAILQ_INSERT_TAIL(&server->screens, screen, link);
}

static msec age_at(const struct lcdproc_screen *screen, msec now)
{
	bool in_view = screen == screen->client->server->in_view;

	return screen->earlier_views + (in_view ? latest(now - screen->view_started, 0) : 0);
}

/* For the screen in view; age may be NEVER. */
static msec time_of_age(const struct lcdproc_screen *screen, msec age)
{
	return after(screen->view_started - screen->earlier_views, age);
}

msec lcdproc_server_deadline(const struct lcdproc_server *server)
{
	const struct lcdproc_screen *screen = server->in_view;

	return screen ? time_of_age(screen, screen->last_age) : NEVER;
}

void lcdproc_server_expire(struct lcdproc_server *server, msec now)
{
	if (now < lcdproc_server_deadline(server))
		return;
	lcdproc_screen_free(server->in_view);
	lcdproc_schedule(server);
}

void lcdproc_screen_set_timeout(struct lcdproc_screen *screen, msec timeout, msec now)
{
	screen->last_age = age_at(screen, now) + timeout;
}

static void set_in_view(struct lcdproc_screen *screen, bool shown)
{
	screen->client->server->in_view = shown ? screen : NULL;
	lcdproc_send(screen->client, "%s %s", shown ? "listen" : "ignore", screen->id);
}

static void on_shown(void *owner, bool shown, msec now)
{
	struct lcdproc_screen *screen = owner;

	screen->earlier_views = age_at(screen, now);
	screen->view_started = now;
	set_in_view(screen, shown);
}

static msec paint(void *owner, struct canvas *canvas, msec now, struct guest_extras *extras)
{
	struct lcdproc_screen *screen = owner;
	const struct lcdproc_client *client = screen->client;
	const struct lamp *lamp = lamp_is_open(&client->lamp) ? &screen->lamp : &client->lamp;
	int height = screen->height ? screen->height : canvas->rows;
	ticks tick = age_at(screen, now) / TICK;

	/* A screen that is taller than the panel scrolls through about once a turn. */
	screen->root.data =
		(struct widget_data){ .x = 1,
				      .y = 1,
				      .right = canvas->cols,
				      .bottom = canvas->rows,
				      .height = height,
				      .direction = DIRECTION_VERTICAL,
				      .speed = (int)latest(screen->duration / height, 1) };

	ticks next_change = widget_draw_frame(&screen->root, canvas, tick);

	if (client->server->hub->config->board.display.can_switch_light)
		extras->light = lamp_wish(lamp, tick, &next_change);
	if (screen->cursor.style != CURSOR_OFF && screen->cursor.row < canvas->rows &&
	    screen->cursor.col < canvas->cols)
		extras->cursor = screen->cursor;
	return next_change == NEVER ? NEVER : time_of_age(screen, next_change * TICK);
}

static struct lcdproc_screen *find_screen(const struct lcdproc_client *client, const char *id)
{
	const struct id_entry *entry = id_index_find(&client->screens, id);

	return entry ? entry->item : NULL;
}

struct lcdproc_screen *lcdproc_screen_named(const struct client_command *call)
{
	struct lcdproc_screen *screen = find_screen(call->client, call->args[0]);

	if (!screen)
		error_format(call->error, ERROR_NOT_FOUND,
			     "no screen \"%.64s\"; make it with screen_add", call->args[0]);
	return screen;
}

bool lcdproc_screen_add(const struct client_command *call)
{
	struct lcdproc_server *server = call->client->server;
	const char *id = call->args[0];

	if (!lcdproc_check_id(call, id))
		return false;
	if (find_screen(call->client, id))
		return refuse(call->error, "screen \"%.64s\" exists already; use another id", id);

	struct lcdproc_screen *screen = xcalloc(1, sizeof *screen);
	char *name = xasprintf("lcdproc-%s", id);
	struct screen *guest = board_add_guest(
		server->hub->board, name, (struct guest){ paint, on_shown, screen },
		(struct guest_schedule){ .priority = PRIORITY_HIDDEN }, call->error);

	free(name);
	if (!guest) {
		free(screen);
		return false;
	}
	*screen = (struct lcdproc_screen){ .client = call->client,
					   .id = xstrdup(id),
					   .guest = guest,
					   .root.kind = WIDGET_FRAME,
					   .class = CLASS_INFO,
					   .duration = DEFAULT_DURATION,
					   .last_age = NEVER };
	TAILQ_INIT(&screen->root.children);
	id_index_add(&call->client->screens, id, screen);
	TAILQ_INSERT_TAIL(&server->screens, screen, link);
	lcdproc_schedule(server);
	return true;
}

void lcdproc_screen_free(struct lcdproc_screen *screen)
{
	struct lcdproc_server *server = screen->client->server;

	if (server->in_view == screen)
		set_in_view(screen, false);
	board_remove_guest(server->hub->board, screen->guest);
	TAILQ_REMOVE(&server->screens, screen, link);
	id_index_remove(&screen->client->screens, screen->id);
	lcdproc_empty_frame(screen, &screen->root);
	free(screen->id);
	free(screen);
}

bool lcdproc_screen_del(const struct client_command *call)
{
	struct lcdproc_screen *screen = lcdproc_screen_named(call);

	if (!screen)
		return false;
	lcdproc_screen_free(screen);
	lcdproc_schedule(call->client->server);
	return true;
}
