#include "board/board.h"

#include <stdlib.h>
#include <string.h>

#include "board/internal.h"
#include "proto/base/alloc.h"
#include "template/item_name.h"

#define PAUSE_FOR_UNSEEN_VALUES ((msec)200)
#define PAUSE_WHILE_HELD SECOND

struct board *board_new(const struct board_settings *settings, struct machine machine,
			struct instant now)
{
	struct board *board = xcalloc(1, sizeof *board);

	board->store = store_new(machine, now);
	TAILQ_INIT(&board->screens.list);
	TAILQ_INIT(&board->messages.queue);
	TAILQ_INIT(&board->menus.externals);
	board->rotation.fallback = board->builtin = screen_new(BUILTIN_NAME, ORIGIN_BUILTIN);
	board->builtin->options.priority = PRIORITY_HIDDEN;
	board->light = (struct light){ .mode = SETTING_AUTO,
				       .power = true,
				       .brightness = AUTOMATIC,
				       .color = AUTOMATIC,
				       .active_at = now.mono };
	board_configure(board, settings, now);
	return board;
}

void board_delete_screen(struct board *board, struct screen *screen)
{
	if (board->in_view == screen)
		board->in_view = NULL;
	board->state_changes += screen->options.keep;
	rotation_forget(&board->rotation, screen);
	screens_remove(&board->screens, screen);
	screen_free(screen, board->store);
}

void board_free(struct board *board)
{
	if (!board)
		return;
	for (struct screen *screen = TAILQ_FIRST(&board->screens.list), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		board_delete_screen(board, screen);
	}
	screen_free(board->builtin, board->store);
	messages_clear(&board->messages);
	menus_free(&board->menus, board->store);
	user_text_free(&board->light.when, board->store);
	user_text_free(&board->light.dimming, board->store);
	store_free(board->store);
	free(board->rotation.active.entries);
	free(board);
}

void board_set_dismissal_listener(struct board *board, struct dismissal_listener listener)
{
	board->listener = listener;
}

struct store *board_store(struct board *board)
{
	return board->store;
}

struct compile_context board_compile_context(struct board *board, struct instant now)
{
	return (struct compile_context){ .scope = &board->settings->scope,
					 .store = board->store,
					 .now = now };
}

bool board_is_configured(const struct board_settings *settings, const char *name)
{
	for (size_t i = 0; i < settings->screen_count; i++)
		if (strcmp(settings->screens[i].name, name) == 0)
			return true;
	return false;
}

static void drop_replaced_screens(struct board *board)
{
	for (struct screen *screen = TAILQ_FIRST(&board->screens.list), *next; screen;
	     screen = next) {
		bool configured = board_is_configured(board->settings, screen->name);

		next = TAILQ_NEXT(screen, link);
		if (configured && screen->origin == ORIGIN_EXTERNAL)
			board_rename_external_screen(board, screen);
		else if (screen->origin == (configured ? ORIGIN_PUSHED : ORIGIN_CONFIGURATION))
			board_delete_screen(board, screen);
	}
}

/* A screen that is still there is changed in place, so that it keeps its turn and any hold. */
static void place_configured_screens(struct board *board, const struct compile_context *context)
{
	for (size_t i = board->settings->screen_count; i-- > 0;) {
		const struct screen_spec *spec = &board->settings->screens[i];
		struct screen *screen = screens_find(&board->screens, spec->name);
		struct error checked_before;

		if (screen && screen->origin == ORIGIN_CONFIGURATION)
			screens_remove(&board->screens, screen);
		else
			screen = screen_new(spec->name, ORIGIN_CONFIGURATION);
		screen_apply_spec(screen, spec, context, &checked_before);
		screens_prepend(&board->screens, screen, i);
		if (screen == board->rotation.current)
			board->rotation.bookmarks[screen->options.priority].position =
				screen->position;
	}
}

static void recompile_templates(struct board *board, const struct compile_context *context)
{
	struct screen *screen;

	TAILQ_FOREACH(screen, &board->screens.list, link) {
		screen_cache_clear(screen->cache);
		user_text_retry(&screen->when, context);
		user_text_retry(&screen->page, context);
		user_text_retry(&screen->histories, context);
		for (int row = 0; row < MAX_SCREEN_ROWS; row++)
			user_text_retry(&screen->rows[row], context);
	}
}

#define CENTRED(expression) "\t{{ " expression " }}\t\n"
#define HOST "sys.host"
#define TIME "now().strftime('%H:%M')"

/* The built-in screen shows when there is no other: host name, address and time. */
static void builtin_lay_out(struct screen *screen, const struct board_settings *settings,
			    const struct compile_context *context)
{
	const char *before = CENTRED(HOST) "\t", *after = "\t\n" CENTRED(TIME);
	AUTO(strbuf) layout = { 0 };
	struct error error;

	if (settings->display.rows == 2 && settings->display.cols >= 16) {
		before = "{{ " HOST " | scroll }} {{ " TIME " }}\n";
		after = "";
	} else if (settings->display.rows >= 8) {
		before = "\n" CENTRED(TIME " | big") "\n\n" CENTRED(HOST) "\t";
		after = "\t\n";
	}
	strbuf_printf(&layout, "%s{{ sys.ip | default(", before);
	template_quote(vocabulary_word(settings->vocabulary, "no network"), &layout);
	strbuf_printf(&layout, ") }}%s", after);
	screen_cache_clear(screen->cache);
	if (!screen_set_row(screen, ALL_ROWS, USER_TEXT_TEMPLATE, layout.data, context, &error))
		abort(); /* only a mistake in the lines above can cause this */
}

static void configure_screens(struct board *board, const struct compile_context *context)
{
	drop_replaced_screens(board);
	place_configured_screens(board, context);
	recompile_templates(board, context);
}

void board_configure_pages(struct board *board, const struct board_settings *settings,
			   struct instant now)
{
	store_replace_sources(board->store, settings->sources, settings->source_count,
			      &settings->display.charset, now);
	board->settings = settings;

	struct compile_context context = board_compile_context(board, now);

	context.lenient = true;
	configure_screens(board, &context);
}

void board_configure(struct board *board, const struct board_settings *settings, struct instant now)
{
	store_configure(board->store, settings->sources, settings->source_count,
			&settings->display.charset, now);
	board->settings = settings;
	board->rotation.module_rows = settings->display.width ? 0 : settings->display.rows;

	struct compile_context context = board_compile_context(board, now);

	context.lenient = true;
	builtin_lay_out(board->builtin, settings, &context);
	configure_screens(board, &context);
	menus_configure(&board->menus, settings, &context);
	user_text_set(&board->light.when, USER_TEXT_CONDITION, settings->backlight_when, &context);
	user_text_set(&board->light.dimming, USER_TEXT_CONDITION, settings->brightness, &context);
	board->light.timeout = settings->backlight_timeout;
}

/* While a screen is held, other values can only bring an alert or change the light. */
static bool others_may_change_frame(const struct board *board, msec now)
{
	const struct screen *screen;

	if (board->rotation.current != board->rotation.held || board->light.when.text ||
	    board->light.dimming.text)
		return true;
	if (!board->rotation.active.has_alerts)
		return false;
	TAILQ_FOREACH(screen, &board->screens.list, link)
		if (screen->options.priority == PRIORITY_ALERT &&
		    screen_reads_changed_value(screen, board->store, now))
			return true;
	return false;
}

msec board_pause_for_values(const struct board *board, msec now)
{
	const struct screen *current = board->rotation.current;

	if (!current || menus_cover(&board->menus) ||
	    screen_reads_changed_value(current, board->store, now))
		return 0;
	return others_may_change_frame(board, now) ? PAUSE_FOR_UNSEEN_VALUES : PAUSE_WHILE_HELD;
}

bool board_has_alert(const struct board *board)
{
	return board->rotation.current->options.priority == PRIORITY_ALERT ||
	       messages_have_alert(&board->messages);
}

void board_note_overrun(struct board *board, const struct screen *screen)
{
	memcpy(board->overrun, screen->name, sizeof board->overrun);
}

uint32_t board_usual_color(const struct board *board)
{
	return board->light.color == AUTOMATIC ? board->settings->color
					       : (uint32_t)board->light.color;
}

struct board_status board_status(const struct board *board)
{
	return (struct board_status){
		.screens = &board->screens,
		.active = board->is_dry_run ? &board->rotation.active : NULL,
		.current = board->rotation.current,
		.held = board->rotation.held,
		.overrun = board->overrun,
		.holding = board->rotation.holding,
		.message_showing = board->messages.showing != NULL,
		.menus = &board->menus,
		.menu_open = board->menus.depth > 0,
		.messages_waiting = messages_waiting(&board->messages),
		.messages_dropped = board->messages.dropped,
		.backlight_mode = board->light.mode,
		.backlight = board->lighting.backlight,
		.power = board->light.power,
		.brightness = board->lighting.brightness,
		.brightness_mode = board->light.brightness,
		.color = board_usual_color(board),
		.color_mode = board->light.color,
	};
}
