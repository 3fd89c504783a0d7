#include "board/persist.h"

#include "board/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

uint64_t board_kept_changes(const struct board *board)
{
	return board->state_changes;
}

static json_t *save_options(const struct options *options)
{
	json_t *saved = json_object();
	AUTO(strbuf) value = { 0 };

	for (enum option_id option = 0; option < OPTION_COUNT; option++) {
		if (!option_in(options->given, option))
			continue;
		strbuf_clear(&value);
		option_specs[option].print(options, &value);
		json_object_set_new(saved, option_specs[option].key, json_string(value.data));
	}
	return saved;
}

static json_t *save_screen(const struct screen *screen)
{
	json_t *rows = json_array();

	for (int i = 0; i < screen_row_count(screen); i++) {
		const struct user_text *row = &screen->rows[i];

		json_array_append_new(
			rows, json_pack("{ss}", row->kind == USER_TEXT_PLAIN ? "text" : "layout",
					row->text ? row->text : ""));
	}
	return json_pack("{ss so ss* ss* so}", "name", screen->name, "options",
			 save_options(&screen->options), "when", screen->when.text,
			 screen_items(screen) ? "items" : "page", screen->page.text, "rows", rows);
}

void board_save_kept(const struct board *board, json_t *state)
{
	json_t *screens = json_array();
	const struct screen *screen;

	TAILQ_FOREACH(screen, &board->screens.list, link)
		if (screen->options.keep)
			json_array_append_new(screens, save_screen(screen));
	json_object_set_new(state, "backlight", json_string(setting_names[board->light.mode]));
	json_object_set_new(state, "power", json_string(setting_names[board->light.power]));
	if (board->light.brightness != AUTOMATIC)
		json_object_set_new(state, "brightness",
				    json_sprintf("%d", (int)board->light.brightness));
	if (board->light.color != AUTOMATIC)
		json_object_set_new(state, "color",
				    json_sprintf("#%06x", (unsigned)board->light.color));
	json_object_set_new(state, "screens", screens);
}

void board_save_values(const struct board *board, struct instant now, json_t *state)
{
	json_object_set_new(state, "variables",
			    store_save_part(board->store, STORE_VARIABLES, now));
	json_object_set_new(state, "histories",
			    store_save_part(board->store, STORE_HISTORIES, now));
}

void board_save_session(const struct board *board, struct instant now, json_t *session)
{
	json_t *messages = json_array(), *idle = json_object();
	const struct message *message;
	const struct screen *screen;

	TAILQ_FOREACH(message, &board->messages.queue, link)
		if (message_is_forever(message))
			json_array_append_new(messages,
					      json_pack("{ss so}", "text", message->text, "options",
							save_options(&message->options)));
	TAILQ_FOREACH(screen, &board->screens.list, link)
		if (screen->options.keep && screen->options.ttl != NEVER)
			json_object_set_new(idle, screen->name,
					    json_integer(now.mono - screen->named_at));
	json_object_set_new(
		session, "values",
		json_pack("{so}", "sources", store_save_part(board->store, STORE_SOURCES, now)));
	json_object_set_new(session, "messages", messages);
	json_object_set_new(session, "idle", idle);
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static bool restore_options(const json_t *owner, unsigned set, struct options *out,
			    struct error *error)
{
	json_t *options = json_object_get(owner, "options"), *value;
	const char *key;

	if (!json_is_object(options))
		return refuse(error, "\"options\" is not an object");
	json_object_foreach(options, key, value) {
		if (!json_is_string(value))
			return refuse(error, "the option \"%.40s\" is not a string", key);
		if (!options_set(out, set, key, json_string_value(value), error))
			return false;
	}
	return true;
}

static bool read_spec(const json_t *saved, struct screen_spec *spec, struct error *error)
{
	const char *name = text_of(saved, "name"), *when = text_of(saved, "when");
	const char *page = text_of(saved, "page"), *items = text_of(saved, "items");
	const json_t *rows = json_object_get(saved, "rows");

	if (!name || !json_is_array(rows) || json_array_size(rows) > MAX_SCREEN_ROWS)
		return refuse(error, "a screen lacks its name or rows");
	spec->name = xstrdup(name);
	spec->when = xstrdup_or_null(when);
	spec->page = xstrdup_or_null(page);
	spec->items = xstrdup_or_null(items);
	spec->has_rows = true;
	for (size_t i = 0; i < json_array_size(rows); i++) {
		const char *layout = text_of(json_array_get(rows, i), "layout");
		const char *text = layout ? layout : text_of(json_array_get(rows, i), "text");

		if (!text)
			return refuse(error, "a row has no text");
		spec->rows[i] = xstrdup(text);
		spec->is_template[i] = layout;
	}
	return check_name(name, error) &&
	       restore_options(saved, SCREEN_OPTIONS, &spec->options, error);
}

/* The limit of screens does not hold here, because a reload may have added to a full board. */
static bool add_kept_screen(struct board *board, const struct screen_spec *spec, struct instant now,
			    struct error *error)
{
	struct compile_context context = board_compile_context(board, now);

	if (screens_find(&board->screens, spec->name))
		return true; /* the configuration has taken its name */

	struct screen *screen = screen_new(spec->name, ORIGIN_PUSHED);

	context.lenient = true;
	if (!screen_apply_spec(screen, spec, &context, error)) {
		screen_free(screen, board->store);
		return false;
	}
	screen->named_at = now.mono;
	screens_append(&board->screens, screen);
	return true;
}

static bool restore_light(struct light *light, const json_t *state, struct error *error)
{
	const char *backlight = text_of(state, "backlight"), *power = text_of(state, "power");
	const char *brightness = text_of(state, "brightness"), *color = text_of(state, "color");

	if (!backlight || !power)
		return refuse(error, "\"backlight\" or \"power\" is missing");
	return parse_setting(backlight, VERB_BACKLIGHT, &light->mode, error) &&
	       parse_switch(power, &light->power, error) &&
	       (!brightness ||
		parse_level(brightness, VERB_BRIGHTNESS, &light->brightness, error)) &&
	       (!color || parse_level(color, VERB_COLOR, &light->color, error));
}

bool board_restore_kept(struct board *board, const json_t *state, struct instant now,
			struct error *error)
{
	const json_t *screens = json_object_get(state, "screens");
	bool whole = restore_light(&board->light, state, error);

	if (!json_is_array(screens) || json_array_size(screens) > MAX_SCREENS)
		whole = refuse(error, "\"screens\" is no list of at most %d", MAX_SCREENS);
	for (size_t i = 0; i < json_array_size(screens) && i < MAX_SCREENS; i++) {
		AUTO(screen_spec) spec = { 0 };
		struct error why;

		if (!read_spec(json_array_get(screens, i), &spec, &why) ||
		    !add_kept_screen(board, &spec, now, &why))
			whole = refuse(error, "screen %zu: %s", i + 1, why.text);
	}
	return whole;
}

static bool restore_part(struct board *board, enum store_part part, json_t *saved, msec downtime,
			 struct instant now, struct error *error)
{
	return !saved || store_restore_part(board->store, part, saved, downtime, now, error);
}

bool board_restore_values(struct board *board, const json_t *state, msec downtime,
			  struct instant now, struct error *error)
{
	bool whole = restore_part(board, STORE_VARIABLES, json_object_get(state, "variables"),
				  downtime, now, error);

	return restore_part(board, STORE_HISTORIES, json_object_get(state, "histories"), downtime,
			    now, error) &&
	       whole;
}

static void restore_idle_times(struct board *board, const json_t *idle, msec downtime, msec now)
{
	struct screen *screen;

	TAILQ_FOREACH(screen, &board->screens.list, link) {
		const json_t *saved = json_object_get(idle, screen->name);

		if (json_is_integer(saved) && screen->options.ttl != NEVER)
			screen->named_at =
				now - downtime -
				earliest(latest(json_integer_value(saved), 0), screen->options.ttl);
	}
}

static bool restore_message(struct board *board, const json_t *saved, struct instant now,
			    struct error *error)
{
	const char *text = text_of(saved, "text");
	struct options options = { 0 };

	if (!text)
		return refuse(error, "a message has no text");
	if (messages_waiting(&board->messages) >= MAX_WAITING_MESSAGES)
		messages_select(&board->messages, PRIORITY_HIDDEN, now.mono); /* one was showing */
	return restore_options(saved, MESSAGE_OPTIONS, &options, error) &&
	       messages_add(&board->messages, text, &options, now.mono, error);
}

/* Version 1 has its variables here, beside the sources. */
bool board_restore_session(struct board *board, const json_t *session, msec downtime,
			   struct instant now, struct error *error)
{
	const json_t *messages = json_object_get(session, "messages");
	const json_t *values = json_object_get(session, "values");

	restore_idle_times(board, json_object_get(session, "idle"), downtime, now.mono);
	if (downtime >= LONGEST_DOWNTIME)
		return true;

	bool whole = board_restore_values(board, values, downtime, now, error);

	for (size_t i = 0; i < json_array_size(messages); i++)
		whole &= restore_message(board, json_array_get(messages, i), now, error);
	return restore_part(board, STORE_SOURCES, json_object_get(values, "sources"), downtime, now,
			    error) &&
	       whole;
}
