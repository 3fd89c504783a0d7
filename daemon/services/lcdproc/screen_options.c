/* screen_set, which answers each option by itself. Most unusable values are passed over. */
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/lcdproc/parts.h"

enum { LAST_FOREGROUND_NUMBER = 64, LAST_INFO_NUMBER = 191 };

struct change {
	const struct client_command *call;
	struct lcdproc_screen *screen;
	const char *value;
	int number; /* what the value starts with */
};

static bool ignore(const struct change *change)
{
	(void)change;
	return true;
}

static bool set_if_positive(int *field, const struct change *change)
{
	if (change->number > 0)
		*field = change->number;
	return true;
}

static bool set_width(const struct change *change)
{
	return set_if_positive(&change->screen->width, change);
}

static bool set_height(const struct change *change)
{
	return set_if_positive(&change->screen->height, change);
}

static bool set_duration(const struct change *change)
{
	return set_if_positive(&change->screen->duration, change);
}

static bool set_timeout(const struct change *change)
{
	if (change->number > 0)
		lcdproc_screen_set_timeout(change->screen, change->number * TICK,
					   change->call->now.mono);
	return true;
}

static enum screen_class class_of_number(int number)
{
	if (number <= LAST_FOREGROUND_NUMBER)
		return CLASS_FOREGROUND;
	return number <= LAST_INFO_NUMBER ? CLASS_INFO : CLASS_BACKGROUND;
}

static bool set_priority(const struct change *change)
{
	static const char *const names[] = {
		[CLASS_HIDDEN] = "hidden", [CLASS_BACKGROUND] = "background",
		[CLASS_INFO] = "info",	   [CLASS_FOREGROUND] = "foreground",
		[CLASS_ALERT] = "alert",   [CLASS_INPUT] = "input",
	};

	if (change->number > 0) {
		lcdproc_screen_set_class(change->screen, class_of_number(change->number));
		return true;
	}
	for (size_t i = 0; i < ARRAY_LEN(names); i++) {
		if (strcmp(change->value, names[i]) == 0) {
			lcdproc_screen_set_class(change->screen, (enum screen_class)i);
			return true;
		}
	}
	return refuse(change->call->error,
		      "no priority \"%.64s\"; try info, foreground, hidden or a number from 1 up",
		      change->value);
}

static bool set_backlight(const struct change *change)
{
	if (!lamp_set(&change->screen->lamp, change->value, change->call->error))
		lcdproc_answer(change->call, false);
	return true;
}

static bool set_cursor(const struct change *change)
{
	static const struct {
		char name[8];
		enum cursor_style style;
	} styles[] = { { "off", CURSOR_OFF },
		       { "on", CURSOR_UNDERLINE },
		       { "under", CURSOR_UNDERLINE },
		       { "block", CURSOR_BLOCK } };

	for (size_t i = 0; i < ARRAY_LEN(styles); i++)
		if (strcmp(change->value, styles[i].name) == 0)
			change->screen->cursor.style = styles[i].style;
	return true;
}

static bool place_cursor(int *field, int screen_size, int panel_size, const struct change *change)
{
	int size = screen_size ? screen_size : panel_size;

	if (change->number < 1 || change->number > size)
		return refuse(change->call->error, "the cursor is off the screen; use 1 to %d",
			      size);
	*field = change->number - 1;
	return true;
}

static const struct board_settings *panel_of(const struct change *change)
{
	return &change->call->client->server->hub->config->board;
}

static bool set_cursor_x(const struct change *change)
{
	struct lcdproc_screen *screen = change->screen;

	return place_cursor(&screen->cursor.col, screen->width, panel_of(change)->display.cols,
			    change);
}

static bool set_cursor_y(const struct change *change)
{
	struct lcdproc_screen *screen = change->screen;

	return place_cursor(&screen->cursor.row, screen->height, panel_of(change)->display.rows,
			    change);
}

static const struct screen_option {
	const char *name;
	bool (*set)(const struct change *change);
} options[] = {
	{ "name", ignore },	      { "wid", set_width },	      { "hgt", set_height },
	{ "priority", set_priority }, { "duration", set_duration },   { "timeout", set_timeout },
	{ "heartbeat", ignore },      { "backlight", set_backlight }, { "cursor", set_cursor },
	{ "cursor_x", set_cursor_x }, { "cursor_y", set_cursor_y },
};

static const struct screen_option *find_option(const char *word, struct error *error)
{
	struct strbuf known = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(options); i++)
		if (token_is_option(word, options[i].name))
			return &options[i];
	for (size_t i = 0; i < ARRAY_LEN(options); i++)
		strbuf_printf(&known, " -%s", options[i].name);
	error_format(error, ERROR_BAD_ARGUMENT, "no option \"%.64s\"; use one of%s", word,
		     strbuf_text(&known));
	strbuf_free(&known);
	return NULL;
}

/* Takes the option at *next, and its value if the option is known. */
static bool set_option(const struct client_command *call, struct lcdproc_screen *screen, int *next)
{
	const struct screen_option *option = find_option(call->args[(*next)++], call->error);

	if (!option)
		return false;
	if (*next == call->count)
		return refuse(call->error, "-%s lacks its value; add one", option->name);

	const char *value = call->args[(*next)++];

	return option->set(&(struct change){ call, screen, value, token_number(value) });
}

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
