#include "board/board.h"

#include <stdlib.h>
#include <string.h>

#include "board/internal.h"
#include "proto/base/alloc.h"

struct board *board_new(const struct board_settings *settings, struct machine machine,
			struct instant now)
{
	struct board *board = xcalloc(1, sizeof *board);

	board->store = store_new(machine, now);
	screens_init(&board->screens);
	messages_init(&board->messages);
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
	board->kept_changes += screen->options.keep;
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
	formula_free(&board->light.when, board->store);
	formula_free(&board->light.dimming, board->store);
	store_free(board->store);
	free(board->rotation.roster.entries);
	free(board);
}

struct store *board_store(struct board *board)
{
	return board->store;
}

struct compiler board_compiler(struct board *board, struct instant now)
{
	return (struct compiler){ .scope = &board->settings->scope,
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
		if (configured && screen->origin == ORIGIN_GUEST)
			board_rename_external_screen(board, screen);
		else if (screen->origin == (configured ? ORIGIN_PUSHED : ORIGIN_CONFIGURATION))
			board_delete_screen(board, screen);
	}
}

/* A screen that is still there is changed in place, so that it keeps its turn and any hold. */
static void place_configured_screens(struct board *board, const struct compiler *compiler)
{
	for (size_t i = board->settings->screen_count; i-- > 0;) {
		const struct screen_plan *plan = &board->settings->screens[i];
		struct screen *screen = screens_find(&board->screens, plan->name);
		struct error checked_before;

		if (screen && screen->origin == ORIGIN_CONFIGURATION)
			screens_remove(&board->screens, screen);
		else
			screen = screen_new(plan->name, ORIGIN_CONFIGURATION);
		screen_follow_plan(screen, plan, compiler, &checked_before);
		screens_prepend(&board->screens, screen, i);
		if (screen == board->rotation.current)
			board->rotation.bookmarks[screen->options.priority].position =
				screen->position;
	}
}

static void recompile_templates(struct board *board, const struct compiler *compiler)
{
	struct screen *screen;

	TAILQ_FOREACH(screen, &board->screens.list, link) {
		screen->verdict.recheck_at = 0;
		formula_retry(&screen->when, compiler);
		formula_retry(&screen->page, compiler);
		for (int row = 0; row < MAX_SCREEN_ROWS; row++)
			formula_retry(&screen->rows[row], compiler);
	}
}

static void configure_expression(struct formula *formula, const char *text,
				 const struct compiler *compiler)
{
	struct formula old = *formula;
	struct error checked_before;

	formula_make(formula, FORMULA_CONDITION, text, compiler, &checked_before);
	formula_free(&old, compiler->store);
}

#define CENTRED(expression) "\t{{ " expression " }}\t\n"
#define HOST "sys.host"
#define ADDRESS "sys.ip | default('no network')"
#define TIME "now().strftime('%H:%M')"

/* The built-in screen shows when there is no other: host name, address and time. */
static void builtin_lay_out(struct screen *screen, int cols, int rows,
			    const struct compiler *compiler)
{
	const char *layout = CENTRED(HOST) CENTRED(ADDRESS) CENTRED(TIME);
	struct error error;

	if (rows == 2 && cols >= 16)
		layout = "{{ " HOST " | scroll }} {{ " TIME " }}\n{{ " ADDRESS " }}";
	else if (rows >= 8)
		layout = "\n" CENTRED(TIME " | big") "\n\n" CENTRED(HOST) CENTRED(ADDRESS);
	if (!screen_set_row(screen, ALL_ROWS, FORMULA_TEMPLATE, layout, compiler, &error))
		abort(); /* only a mistake in the lines above can cause this */
}

void board_configure(struct board *board, const struct board_settings *settings, struct instant now)
{
	store_configure(board->store, settings->sources, settings->source_count,
			&settings->display.charset, now);
	board->settings = settings;
	board->rotation.panel_rows = settings->display.rows;

	struct compiler compiler = board_compiler(board, now);

	compiler.lenient = true;
	builtin_lay_out(board->builtin, settings->display.cols, settings->display.rows, &compiler);
	drop_replaced_screens(board);
	place_configured_screens(board, &compiler);
	recompile_templates(board, &compiler);
	menus_configure(&board->menus, settings, &compiler);
	configure_expression(&board->light.when, settings->backlight_when, &compiler);
	configure_expression(&board->light.dimming, settings->brightness, &compiler);
	board->light.timeout = settings->backlight_timeout;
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
		.roster = board->is_forecast ? &board->rotation.roster : NULL,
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
