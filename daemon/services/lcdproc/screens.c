/* screen_add, screen_set and screen_del. Each screen of a client is an external screen of the
 * board. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/lcdproc/internal.h"
#include "services/lcdproc/settings.h"

enum { DEFAULT_DURATION = 32 };
enum { RANK_WAITING = -1, RANK_ORDINARY, RANK_INPUT };

static enum priority priority_of(enum screen_class class, const struct config *config)
{
	const enum priority priorities[] = {
		[CLASS_HIDDEN] = PRIORITY_HIDDEN,
		[CLASS_BACKGROUND] = PRIORITY_LOW,
		[CLASS_INFO] = PRIORITY_NORMAL,
		[CLASS_FOREGROUND] = lcdproc_settings(config)->foreground,
		[CLASS_ALERT] = PRIORITY_ALERT,
		[CLASS_INPUT] = PRIORITY_ALERT,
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
		struct external_schedule schedule = {
			.priority = priority_of(screen->class, server->hub->config),
			.rank = RANK_WAITING,
			.dwell = screen->duration * TICK,
		};

		if (screen == leader || (takes_turns && screen->class == leader->class))
			schedule.rank = screen->class == CLASS_INPUT ? RANK_INPUT : RANK_ORDINARY;
		board_schedule_external_screen(screen->board_screen, schedule);
	}
	hub_touch(server->hub);
}

static void change_class(struct lcdproc_screen *screen, enum screen_class class)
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

	return screen->earlier_time_in_view + (in_view ? latest(now - screen->view_started, 0) : 0);
}

/* When the screen in view reaches that age, which may be NEVER. */
static msec time_of_age(const struct lcdproc_screen *screen, msec age)
{
	return after(screen->view_started - screen->earlier_time_in_view, age);
}

msec lcdproc_server_deadline(const struct lcdproc_server *server)
{
	const struct lcdproc_screen *screen = server->in_view;

	return screen ? time_of_age(screen, screen->timeout_age) : NEVER;
}

void lcdproc_server_expire(struct lcdproc_server *server, msec now)
{
	if (now < lcdproc_server_deadline(server))
		return;
	lcdproc_screen_free(server->in_view);
	lcdproc_schedule(server);
}

static void set_in_view(struct lcdproc_screen *screen, bool shown)
{
	screen->client->server->in_view = shown ? screen : NULL;
	lcdproc_send(screen->client, "%s %s", shown ? "listen" : "ignore", screen->id);
}

static void on_shown(void *owner, bool shown, msec now)
{
	struct lcdproc_screen *screen = owner;

	screen->earlier_time_in_view = age_at(screen, now);
	screen->view_started = now;
	set_in_view(screen, shown);
}

static bool backlight_request_is_empty(const struct backlight_request *request)
{
	return request->base == BACKLIGHT_UNSET && !request->period;
}

/* On or off at that tick, or auto if nothing is asked. Lowers *next_change to when that changes. */
static enum setting backlight_request_at(const struct backlight_request *request, ticks now,
					 ticks *next_change)
{
	bool inverted = false;

	if (backlight_request_is_empty(request))
		return SETTING_AUTO;
	if (request->period) {
		ticks period_ends = now - now % request->period + request->period;
		ticks pulse_starts = period_ends - request->pulse;

		inverted = now >= pulse_starts;
		*next_change = earliest(*next_change, inverted ? period_ends : pulse_starts);
	}
	return (request->base == BACKLIGHT_OFF) != inverted ? SETTING_OFF : SETTING_ON;
}

static msec paint(void *owner, struct canvas *canvas, msec now, struct external_extras *extras)
{
	struct lcdproc_screen *screen = owner;
	const struct lcdproc_client *client = screen->client;
	const struct backlight_request *request = backlight_request_is_empty(&client->backlight)
							  ? &screen->backlight
							  : &client->backlight;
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
		extras->light = backlight_request_at(request, tick, &next_change);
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
	struct external_screen callbacks = { .service = "lcdproc",
					     .owner_description = "an LCDproc client",
					     .paint = paint,
					     .shown = on_shown,
					     .owner = screen };
	struct screen *board_screen =
		board_add_external_screen(server->hub->board, id, callbacks, call->error);

	if (!board_screen) {
		free(screen);
		return false;
	}
	*screen = (struct lcdproc_screen){ .client = call->client,
					   .id = xstrdup(id),
					   .board_screen = board_screen,
					   .root.kind = WIDGET_FRAME,
					   .class = CLASS_INFO,
					   .duration = DEFAULT_DURATION,
					   .timeout_age = NEVER };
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
	board_remove_external_screen(server->hub->board, screen->board_screen);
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

enum { LAST_FOREGROUND_NUMBER = 64, LAST_INFO_NUMBER = 191 };

static enum screen_class class_of_number(int number)
{
	if (number <= LAST_FOREGROUND_NUMBER)
		return CLASS_FOREGROUND;
	return number <= LAST_INFO_NUMBER ? CLASS_INFO : CLASS_BACKGROUND;
}

static bool set_priority(struct lcdproc_screen *screen, const char *value, struct error *error)
{
	/* In the order of enum screen_class. */
	static const char *const names[] = { "hidden", "background", "info", "foreground",
					     "alert",  "input",	     NULL };
	int number = token_number(value);
	int found = number > 0 ? (int)class_of_number(number) : token_index(value, names);

	if (found < 0)
		return refuse(
			error,
			"no priority \"%.64s\"; try info, foreground, hidden or a number from 1 up",
			value);
	change_class(screen, (enum screen_class)found);
	return true;
}

/* An effect keeps the base that it finds. */
static const struct backlight_mode {
	char name[8];
	struct backlight_request request;
} backlight_modes[] = {
	{ "open", { .base = BACKLIGHT_UNSET } },  { "on", { .base = BACKLIGHT_ON } },
	{ "off", { .base = BACKLIGHT_OFF } },	  { "blink", { .pulse = 2, .period = 16 } },
	{ "flash", { .pulse = 1, .period = 8 } },
};

bool backlight_request_set(struct backlight_request *request, const char *mode, struct error *error)
{
	if (strcmp(mode, "toggle") == 0) {
		if (request->base != BACKLIGHT_UNSET)
			request->base =
				request->base == BACKLIGHT_ON ? BACKLIGHT_OFF : BACKLIGHT_ON;
		return true;
	}
	for (size_t i = 0; i < ARRAY_LEN(backlight_modes); i++) {
		struct backlight_request wanted = backlight_modes[i].request;

		if (strcmp(mode, backlight_modes[i].name) != 0)
			continue;
		if (wanted.period)
			wanted.base = request->base;
		*request = wanted;
		return true;
	}
	return refuse(error, "no backlight mode \"%.64s\"; try on, off or blink", mode);
}

static void set_cursor_style(struct cursor *cursor, const char *value)
{
	if (strcmp(value, "off") == 0)
		cursor->style = CURSOR_OFF;
	else if (strcmp(value, "on") == 0 || strcmp(value, "under") == 0)
		cursor->style = CURSOR_UNDERLINE;
	else if (strcmp(value, "block") == 0)
		cursor->style = CURSOR_BLOCK;
}

static bool place_cursor(int *field, int number, int screen_size, int panel_size,
			 struct error *error)
{
	int size = screen_size ? screen_size : panel_size;

	if (number < 1 || number > size)
		return refuse(error, "the cursor is off the screen; use 1 to %d", size);
	*field = number - 1;
	return true;
}

enum screen_option {
	SET_NAME,
	SET_WIDTH,
	SET_HEIGHT,
	SET_PRIORITY,
	SET_DURATION,
	SET_TIMEOUT,
	SET_HEARTBEAT,
	SET_BACKLIGHT,
	SET_CURSOR,
	SET_CURSOR_X,
	SET_CURSOR_Y,
};

/* In the order of enum screen_option. */
static const char *const option_names[] = {
	"name",	     "wid",	  "hgt",    "priority", "duration", "timeout",
	"heartbeat", "backlight", "cursor", "cursor_x", "cursor_y", NULL,
};

static bool apply_option(const struct client_command *call, struct lcdproc_screen *screen,
			 enum screen_option option, const char *value)
{
	const struct capabilities *panel = panel_of(call);
	int number = token_number(value);

	switch (option) {
	case SET_NAME:
	case SET_HEARTBEAT:
		break;
	case SET_WIDTH:
		screen->width = number > 0 ? number : screen->width;
		break;
	case SET_HEIGHT:
		screen->height = number > 0 ? number : screen->height;
		break;
	case SET_DURATION:
		screen->duration = number > 0 ? number : screen->duration;
		break;
	case SET_TIMEOUT:
		if (number > 0)
			screen->timeout_age = age_at(screen, call->now.mono) + number * TICK;
		break;
	case SET_PRIORITY:
		return set_priority(screen, value, call->error);
	case SET_BACKLIGHT:
		if (!backlight_request_set(&screen->backlight, value, call->error))
			lcdproc_answer(call, false);
		break;
	case SET_CURSOR:
		set_cursor_style(&screen->cursor, value);
		break;
	case SET_CURSOR_X:
		return place_cursor(&screen->cursor.col, number, screen->width, panel->cols,
				    call->error);
	case SET_CURSOR_Y:
		return place_cursor(&screen->cursor.row, number, screen->height, panel->rows,
				    call->error);
	}
	return true;
}

static bool refuse_option(const char *word, struct error *error)
{
	AUTO(strbuf) known = { 0 };

	for (int i = 0; option_names[i]; i++)
		strbuf_printf(&known, " -%s", option_names[i]);
	return refuse(error, "no option \"%.64s\"; use one of%s", word, strbuf_text(&known));
}

/* Takes the option at *next, and its value if the option is known. */
static bool set_option(const struct client_command *call, struct lcdproc_screen *screen, int *next)
{
	const char *word = call->args[(*next)++];
	int option = token_index(word + (*word == '-'), option_names);

	if (option < 0)
		return refuse_option(word, call->error);
	if (*next == call->count)
		return refuse(call->error, "-%s lacks its value; add one", option_names[option]);
	return apply_option(call, screen, (enum screen_option)option, call->args[(*next)++]);
}

/* Each option gets its own reply. Most unusable values are ignored. */
bool lcdproc_screen_set(const struct client_command *call)
{
	struct lcdproc_screen *screen = lcdproc_screen_named(call);

	if (!screen)
		return false;
	for (int next = 1; next < call->count;)
		lcdproc_answer(call, set_option(call, screen, &next));
	lcdproc_schedule(call->client->server);
	return true;
}
