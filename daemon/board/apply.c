/* What each command and each key does to the board. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "board/internal.h"
#include "proto/base/words.h"

struct request {
	struct board *board;
	const struct command *command;
	const struct screen_spec *spec; /* if set, only the command's name is used */
	struct instant now;
	struct error *error;
};

/* The loop may not have woken for a ttl yet, and a late command must not revive the screen. */
static struct screen *find_unexpired(const struct request *request, const char *name)
{
	struct screen *screen = screens_find(&request->board->screens, name);

	if (!screen || screen_expiry(screen) > request->now.mono)
		return screen;
	board_delete_screen(request->board, screen);
	return NULL;
}

static struct screen *find_named(const struct request *request)
{
	struct screen *screen = find_unexpired(request, request->command->name);

	if (screen)
		screen->named_at = request->now.mono;
	else
		screens_refuse_name(&request->board->screens, request->command->name,
				    request->error);
	return screen;
}

static struct screen *find_showable(const struct request *request)
{
	struct screen *screen = find_named(request);

	if (!screen || !screen->disabled)
		return screen;
	error_format(request->error, ERROR_DENIED,
		     "screen \"%s\" is switched off; remove its enabled = no", screen->name);
	return NULL;
}

static bool check_writable(const struct screen *screen, struct error *error)
{
	if (screen->origin == ORIGIN_CONFIGURATION)
		return refuse_as(error, ERROR_READ_ONLY,
				 "screen \"%s\" is from the configuration; change it there, or use "
				 "another name",
				 screen->name);
	if (screen->origin == ORIGIN_EXTERNAL)
		return refuse_as(error, ERROR_READ_ONLY,
				 "screen \"%s\" belongs to %s; use another name", screen->name,
				 screen->external.owner_description);
	return true;
}

static bool change_screen(const struct request *request, struct screen *screen)
{
	const struct command *command = request->command;
	struct compile_context context = board_compile_context(request->board, request->now);

	if (request->spec)
		return screen_apply_spec(screen, request->spec, &context, request->error);
	if (command->verb == VERB_WHEN)
		return user_text_replace(&screen->when, USER_TEXT_CONDITION, command->text,
					 &context, request->error);
	if (command->verb == VERB_SCREEN) {
		if (command->options.items &&
		    !screen_set_items(screen, command->options.items, &context, request->error))
			return false;
		options_overlay(&screen->options, &command->options);
		return true;
	}
	return screen_set_row(screen, command->row,
			      command->verb == VERB_LAYOUT ? USER_TEXT_TEMPLATE : USER_TEXT_PLAIN,
			      command->text, &context, request->error);
}

/* A new screen joins the board only once the change has succeeded. */
static bool edit(const struct request *request)
{
	struct board *board = request->board;
	const char *name = request->command->name;
	struct screen *existing = find_unexpired(request, name);

	if (existing ? !check_writable(existing, request->error)
		     : !screens_have_room(&board->screens, request->error))
		return false;

	struct screen *screen = existing ? existing : screen_new(name, ORIGIN_PUSHED);
	bool was_kept = screen->options.keep;

	if (!change_screen(request, screen)) {
		if (!existing)
			screen_free(screen, board->store);
		return false;
	}
	if (!existing)
		screens_append(&board->screens, screen);
	screen->named_at = request->now.mono;
	screen_cache_clear(screen->cache);
	board->state_changes += was_kept || screen->options.keep;
	return true;
}

static bool del(const struct request *request)
{
	struct screen *screen = find_named(request);

	if (!screen || !check_writable(screen, request->error))
		return false;
	board_delete_screen(request->board, screen);
	return true;
}

static bool say(const struct request *request)
{
	struct messages *messages = &request->board->messages;

	/* The first of a burst shows at once, and so does not count as waiting. */
	if (messages_waiting(messages) >= MAX_WAITING_MESSAGES)
		board_advance(request->board, request->now);
	return messages_add(messages, request->command->text, &request->command->options,
			    request->now.mono, request->error);
}

static void dismiss_message(struct board *board, struct message *message)
{
	if (board->listener.dismissed)
		board->listener.dismissed(board->listener.owner, message);
	messages_remove(&board->messages, message);
}

static bool dismiss(const struct request *request)
{
	struct messages *messages = &request->board->messages;
	const char *id = request->command->name;

	if (id && strcasecmp(id, "all") == 0) {
		while (!TAILQ_EMPTY(&messages->queue))
			dismiss_message(request->board, TAILQ_FIRST(&messages->queue));
		return true;
	}
	board_advance(request->board, request->now);

	struct message *message = id ? messages_find(messages, id) : messages->showing;

	if (message && request->command->is_withdrawal)
		messages_remove(messages, message);
	else if (message)
		dismiss_message(request->board, message);
	return message || !id ||
	       refuse_as(request->error, ERROR_NOT_FOUND,
			 "no message has the id \"%s\"; it may have ended already", id);
}

static bool var(const struct request *request)
{
	const char *text = request->command->text ? request->command->text : "";

	return store_set_variable(request->board->store, request->command->name, text, strlen(text),
				  request->now, request->error);
}

static bool show(const struct request *request)
{
	board_advance(request->board, request->now);

	struct screen *screen = find_showable(request);

	if (screen)
		rotation_show_once(&request->board->rotation, screen, request->now.mono);
	return screen;
}

static bool step(const struct request *request)
{
	board_advance(request->board, request->now);
	rotation_step(&request->board->rotation, request->command->verb == VERB_NEXT,
		      request->now.mono);
	return true;
}

static bool hold(const struct request *request)
{
	struct screen *screen = NULL;

	if (request->command->name) {
		screen = find_showable(request);
		if (!screen)
			return false;
	} else {
		board_advance(request->board, request->now);
	}
	rotation_hold(&request->board->rotation, screen);
	return true;
}

static bool resume(const struct request *request)
{
	rotation_resume(&request->board->rotation, request->now.mono);
	return true;
}

static bool switch_light(const struct request *request)
{
	struct board *board = request->board;
	const struct command *command = request->command;

	if (command->verb == VERB_POWER)
		board->light.power = command->setting == SETTING_ON;
	else if (board->settings->display.can_switch_light)
		board->light.mode = command->setting;
	else
		return refuse_as(request->error, ERROR_UNSUPPORTED,
				 "this panel's backlight cannot be switched; to blank it, use: "
				 "power off");
	board->light.woken_until = 0;
	board->state_changes++;
	return true;
}

static bool set_level(const struct request *request)
{
	struct light *light = &request->board->light;

	*(request->command->verb == VERB_COLOR ? &light->color : &light->brightness) =
		request->command->level;
	/* Like `backlight off`; a woken panel would show it as full brightness. */
	if (request->command->verb == VERB_BRIGHTNESS && request->command->level == 0)
		light->woken_until = 0;
	request->board->state_changes++;
	return true;
}

bool board_apply(struct board *board, const struct command *command, struct instant now,
		 struct error *error)
{
	static bool (*const handlers[VERB_COUNT])(const struct request *) = {
		[VERB_SAY] = say,
		[VERB_DISMISS] = dismiss,
		[VERB_SET] = edit,
		[VERB_LAYOUT] = edit,
		[VERB_SCREEN] = edit,
		[VERB_WHEN] = edit,
		[VERB_DEL] = del,
		[VERB_VAR] = var,
		[VERB_SHOW] = show,
		[VERB_NEXT] = step,
		[VERB_PREV] = step,
		[VERB_HOLD] = hold,
		[VERB_RESUME] = resume,
		[VERB_BACKLIGHT] = switch_light,
		[VERB_POWER] = switch_light,
		[VERB_BRIGHTNESS] = set_level,
		[VERB_COLOR] = set_level,
	};
	struct request request = { .board = board, .command = command, .now = now, .error = error };

	if (!handlers[command->verb])
		return refuse_as(error, ERROR_UNSUPPORTED, "\"%s\" has no meaning here; use TCP",
				 command_specs[command->verb].name);
	return handlers[command->verb](&request);
}

bool board_put_screen(struct board *board, const struct screen_spec *spec, struct instant now,
		      struct error *error)
{
	struct command command = { .verb = VERB_SCREEN, .name = spec->name };

	return edit(&(struct request){ board, &command, spec, now, error });
}

bool board_press(struct board *board, struct instant now)
{
	struct board *dry_run = board_dry_run(board, now, NULL);
	struct lighting lighting = dry_run->lighting;
	bool lit = lighting.display_on && lighting.backlight &&
		   (lighting.brightness > 0 || !board->settings->display.can_dim);

	board_free_dry_run(dry_run);
	board_advance(board, now);
	light_note_button(&board->light, !lit, now.mono);
	if (!lit)
		board->menus.asked_at = now.mono; /* an open question comes into view only now */
	return lit;
}

bool board_check_no_alert(struct board *board, struct instant now, struct error *error)
{
	board_advance(board, now);
	return !board_has_alert(board) ||
	       refuse_as(error, ERROR_DENIED, "an alert is showing; end it first");
}

bool board_open_menu(struct board *board, const char *name, struct instant now, struct error *error)
{
	if (!board_check_no_alert(board, now, error) ||
	    !menus_open(&board->menus, name, now.mono, error))
		return false;
	board_press(board, now);
	return true;
}

struct menu_choice board_key(struct board *board, enum navigation_key key, struct instant now)
{
	bool meant_for_menu = board->menus.depth;

	/* An alert may have closed the menu just now, and must not be dismissed unseen. */
	if (!board_press(board, now) || (meant_for_menu && board_has_alert(board)))
		return (struct menu_choice){ 0 };
	return board_take_key(board, key, 0, now);
}

struct menu_choice board_take_key(struct board *board, enum navigation_key key, double speed,
				  struct instant now)
{
	struct evaluation evaluation = board_evaluation(board, now);
	struct error no_menu;

	if (board->menus.depth)
		return menus_take_key(&board->menus, key, speed, &evaluation);
	board->menus.turned = NULL;
	if (key == NAVIGATE_ENTER && board->messages.showing)
		dismiss_message(board, board->messages.showing);
	else if (key == NAVIGATE_ENTER)
		board_open_menu(board, NULL, now, &no_menu);
	else if (key != NAVIGATE_BACK)
		rotation_step(&board->rotation, navigation_goes_on(key), now.mono);
	return (struct menu_choice){ 0 };
}

#define FAILURE_ID "action-failed"

void board_withdraw_failure(struct board *board)
{
	struct message *message = messages_find(&board->messages, FAILURE_ID);

	if (message)
		messages_remove(&board->messages, message);
}

void board_show_failure(struct board *board, const char *text, struct instant now)
{
	struct options options = { .given = 1U << OPTION_ID, .id = FAILURE_ID };
	struct error queue_is_full;

	if (!board->menus.depth) {
		messages_add(&board->messages, text, &options, now.mono, &queue_is_full);
		return;
	}
	snprintf(board->menus.failure, sizeof board->menus.failure, "%s", text);
	make_printable(board->menus.failure);
}
