/* Renders a draft with live values. Nothing is kept, and the board does not change.
 *
 * The body is {"name", "rows": [TEMPLATE]}. It may also have "template" (the screen's key `rows`),
 * "items", "title", "graph", "when", "priority", "dwell", "font", and "sources" as
 * draft_store_make() takes them. The reply has:
 *
 *   "frame", "more_frames"   the first few of the page's "parts"
 *   "takes_turns"            whether the page would be shown now
 *   "section"                the page as configuration text
 *   "missing"                the causes of missing values, as why_missing() gives them
 *   "mistakes"               [{"key", "row", "text", "before", "rest"}]
 *
 * A mistake's "key" is a key of the section, or "name", "source" or "section". "row" is 0 unless
 * it is in a row. "before" and "rest" are the typed text, split where the mistake is. */
#include <stdio.h>
#include <string.h>

#include "host/clock.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/web/editor/editor.h"
#include "text/text.h"

enum { MAX_UNSAVED_SOURCES = 64, MAX_PARTS = 8 };

struct draft {
	struct hub *hub;
	struct compile_context context;
	struct screen *screen;
	json_t *entries, *mistakes;
};

static void add_mistake(struct draft *draft, const char *key, int row, const char *source,
			const struct error *error)
{
	size_t place = strnlen(source, error->offset);

	json_array_append_new(draft->mistakes, json_pack("{ss si ss ss% ss}", "key", key, "row",
							 row, "text", error->text, "before", source,
							 place, "rest", source + place));
}

static void add_entry(struct draft *draft, const char *key, const char *value)
{
	json_array_append_new(draft->entries, json_pack("{ss ss}", "key", key, "value", value));
}

/* Compiles one key of the screen into *user_text. typed may be NULL. */
static void add_template(struct draft *draft, const char *key, int row, enum user_text_kind kind,
			 const char *typed, struct user_text *user_text)
{
	AUTO_FREE char *source = text_clean(typed ? typed : "", typed ? strlen(typed) : 0);
	struct error error;

	for (char *at = source; kind < USER_TEXT_PAGE && (at = strchr(at, '\n'));)
		*at = ' ';
	if (!user_text_make(user_text, kind, source, &draft->context, &error)) {
		add_mistake(draft, key, row, source, &error);
		add_entry(draft, key, source);
	} else if (user_text->template) { /* a blank one has none, and is left out */
		add_entry(draft, key, source);
	}
}

static void add_option(struct draft *draft, enum option_id option, const json_t *typed)
{
	const struct option_spec *spec = &option_specs[option];
	const char *value = string_member(typed, spec->key);
	struct error error;

	if (!value || !*value)
		return;
	if (!spec->parse(value, &draft->screen->options, &error))
		add_mistake(draft, spec->key, 0, "", &error);
	else
		draft->screen->options.given |= 1U << option;
	add_entry(draft, spec->key, value);
}

static void add_keys(struct draft *draft, const json_t *typed)
{
	const char *name = string_member(typed, "name");
	struct screen *screen = draft->screen;
	struct error error;
	const json_t *row;
	size_t i;

	if (!check_name(name, &error)) {
		add_mistake(draft, "name", 0, "", &error);
		name = "NAME";
	}
	json_array_append_new(draft->entries,
			      json_pack("{ss ss}", "section", "screen", "name", name));
	json_array_foreach(json_object_get(typed, "rows"), i, row) {
		char key[16];

		snprintf(key, sizeof key, "row%d", (int)i + 1);
		add_template(draft, key, (int)i + 1, USER_TEXT_TEMPLATE, json_string_value(row),
			     &screen->rows[i]);
	}
	add_template(draft, "rows", 0, USER_TEXT_PAGE, string_member(typed, "template"),
		     &screen->page);
	if (!screen->page.text)
		add_template(draft, "items", 0, USER_TEXT_ITEMS, string_member(typed, "items"),
			     &screen->page);
	add_option(draft, OPTION_TITLE, typed);
	add_option(draft, OPTION_GRAPH, typed);
	add_template(draft, "when", 0, USER_TEXT_CONDITION, string_member(typed, "when"),
		     &screen->when);
	add_option(draft, OPTION_PRIORITY, typed);
	add_option(draft, OPTION_DWELL, typed);
	add_option(draft, OPTION_FONT, typed);
}

static json_t *draw_part(struct draft *draft, const struct rows *rows, int part, int *parts)
{
	const struct board_settings *settings = &draft->hub->config->board;
	struct frame frame;

	*parts = board_draw_part(draft->hub->board, draft->screen, rows, part, &frame);
	frame.power = frame.light = true;
	frame.brightness = FULL_BRIGHTNESS;
	frame.color = settings->color;
	return frame_as_json(&frame, &settings->display);
}

static json_t *answer_for(struct draft *draft, const struct draft_store *values)
{
	struct hub *hub = draft->hub;
	const struct compile_context *context = &draft->context;
	AUTO(dependencies) dependencies = { 0 };
	struct evaluation evaluation = draft_store_evaluation(values, context->now, &dependencies);
	struct visibility visibility = screen_test_condition(draft->screen, &evaluation);
	struct rows rows;
	int parts;

	visibility = visibility_with_rows(visibility,
					  screen_count_rows(draft->screen, &evaluation, &rows));
	if (!draft->screen->page.text) /* counting renders only a page */
		screen_render_all(draft->screen, &evaluation, &rows);

	json_t *frame = draw_part(draft, &rows, 0, &parts);
	json_t *more_frames = json_array();
	AUTO(strbuf) section = { 0 };
	struct error error;

	for (int part = 1; part < parts && part < MAX_PARTS; part++)
		json_array_append_new(more_frames, draw_part(draft, &rows, part, &parts));
	rows_free(&rows);
	if (!entries_to_text(draft->entries, &section, &error))
		add_mistake(draft, "section", 0, "", &error);

	/* clang-format off */
	json_t *answer = json_pack("{so so si sb ss so so}",
		"frame", frame,
		"more_frames", more_frames,
		"parts", parts,
		"takes_turns", visibility.wanted,
		"section", strbuf_text(&section),
		"mistakes", draft->mistakes,
		"missing", why_missing(hub, context->store, draft->screen, context->now));
	/* clang-format on */

	hub_fetch_for_preview(hub, &dependencies);
	return allocated(answer);
}

static json_t *preview(struct hub *hub, const json_t *typed)
{
	bool may_edit = web_settings(hub->config)->edit;
	json_t *sources = may_edit ? json_object_get(typed, "sources") : NULL, *source;
	struct instant now = clock_now();
	AUTO(draft_store) values = draft_store_make(hub, sources, now);
	struct draft draft = {
		.hub = hub,
		.context = { .scope = &values.scope, .store = values.store, .now = now },
		.screen = screen_new("preview", ORIGIN_PUSHED),
		.entries = json_array(),
		.mistakes = json_array(),
	};
	struct error error;
	size_t i;

	json_array_foreach(sources, i, source) {
		if (string_member(source, "problem")) {
			error_format(&error, ERROR_BAD_ARGUMENT, "%s",
				     string_member(source, "problem"));
			add_mistake(&draft, "source", 0, "", &error);
		}
	}
	add_keys(&draft, typed);

	json_t *answer = answer_for(&draft, &values);

	json_decref(draft.entries);
	screen_free(draft.screen, values.store);
	return answer;
}

static bool is_array_of(const json_t *array, json_type type, size_t most)
{
	for (size_t i = 0; i < json_array_size(array); i++)
		if (json_typeof(json_array_get(array, i)) != type)
			return false;
	return json_is_array(array) && json_array_size(array) <= most;
}

static bool is_draft(const json_t *typed)
{
	const json_t *sources = json_object_get(typed, "sources");

	return string_member(typed, "name") &&
	       is_array_of(json_object_get(typed, "rows"), JSON_STRING, MAX_SCREEN_ROWS) &&
	       (!sources || is_array_of(sources, JSON_OBJECT, MAX_UNSAVED_SOURCES));
}

void serve_preview(struct http_request *request)
{
	json_auto_t *typed = http_body_json(request);

	if (is_draft(typed))
		http_reply_json(request, preview(request->hub, typed));
	else
		http_refuse(request, HTTP_BADREQUEST, ERROR_BAD_ARGUMENT,
			    "this is no design; send {\"name\": NAME, \"rows\": [TEMPLATE, ...]}, "
			    "with 32 rows at most");
}
