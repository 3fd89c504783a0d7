#include "services/web/designer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/why.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/web/entries.h"
#include "services/web/scratch.h"
#include "services/web/settings.h"
#include "template/entity.h"
#include "text/text.h"

enum { MAX_UNSAVED_SOURCES = 64, MAX_PARTS = 8 };

struct design {
	const struct hub *hub;
	struct compile_context context;
	struct screen *screen;
	json_t *entries, *mistakes;
	bool reads_entities;
};

static const char *member(const json_t *object, const char *name)
{
	return json_string_value(json_object_get(object, name));
}

static void add_mistake(struct design *design, const char *key, int row, const char *source,
			const struct error *error)
{
	size_t place = strnlen(source, error->offset);

	json_array_append_new(design->mistakes, json_pack("{ss si ss ss% ss}", "key", key, "row",
							  row, "text", error->text, "before",
							  source, place, "rest", source + place));
}

static void add_entry(struct design *design, const char *key, const char *value)
{
	json_array_append_new(design->entries, json_pack("{ss ss}", "key", key, "value", value));
}

/* Sets one formula of the screen, which is still empty. typed may be NULL. */
static void add_formula(struct design *design, const char *key, int row, enum user_text_kind kind,
			const char *typed, struct user_text *user_text)
{
	char *source = text_clean(typed ? typed : "", typed ? strlen(typed) : 0);
	struct error error;

	for (char *at = source; kind != USER_TEXT_PAGE && (at = strchr(at, '\n'));)
		*at = ' ';
	if (!user_text_make(user_text, kind, source, &design->context, &error)) {
		add_mistake(design, key, row, source, &error);
		add_entry(design, key, source);
	} else if (user_text->template) { /* a blank one has none, and is left out */
		design->reads_entities |= template_entities(user_text->template)->count != 0;
		add_entry(design, key, source);
	}
	free(source);
}

static void add_option(struct design *design, enum option_id option, const json_t *typed)
{
	const struct option_spec *spec = &option_specs[option];
	const char *value = member(typed, spec->key);
	struct error error;

	if (!value || !*value)
		return;
	if (!spec->parse(value, &design->screen->options, &error))
		add_mistake(design, spec->key, 0, "", &error);
	add_entry(design, spec->key, value);
}

static void add_keys(struct design *design, const json_t *typed)
{
	const char *name = member(typed, "name");
	struct screen *screen = design->screen;
	struct error error;
	const json_t *row;
	size_t i;

	if (!check_name(name, &error)) {
		add_mistake(design, "name", 0, "", &error);
		name = "NAME";
	}
	json_array_append_new(design->entries,
			      json_pack("{ss ss}", "section", "screen", "name", name));
	json_array_foreach(json_object_get(typed, "rows"), i, row) {
		char key[16];

		snprintf(key, sizeof key, "row%d", (int)i + 1);
		add_formula(design, key, (int)i + 1, USER_TEXT_TEMPLATE, json_string_value(row),
			    &screen->rows[i]);
	}
	add_formula(design, "rows", 0, USER_TEXT_PAGE, member(typed, "template"), &screen->page);
	add_formula(design, "when", 0, USER_TEXT_CONDITION, member(typed, "when"), &screen->when);
	add_option(design, OPTION_PRIORITY, typed);
	add_option(design, OPTION_DWELL, typed);
}

static json_t *draw_part(const struct design *design, int part)
{
	const struct board_settings *settings = &design->hub->config->board;
	struct frame frame;

	board_preview(design->hub->board, design->context.store, design->screen, part,
		      design->context.now, &frame);
	frame.power = frame.light = true;
	frame.brightness = FULL_BRIGHTNESS;
	frame.color = settings->color;
	return http_frame_json(&frame, &settings->display);
}

static json_t *answer_for(struct design *design)
{
	const struct hub *hub = design->hub;
	const struct compile_context *context = &design->context;
	struct evaluation evaluation = board_evaluation(hub->board, context->now);

	evaluation.env = store_environment(context->store);

	struct visibility visibility = screen_evaluate(design->screen, &evaluation);
	int parts = screen_part_count(visibility.rows, hub->config->board.display.rows);
	json_t *more_frames = json_array();
	struct strbuf section = { 0 };
	struct error error;

	for (int part = 1; part < parts && part < MAX_PARTS; part++)
		json_array_append_new(more_frames, draw_part(design, part));
	if (!entries_to_text(design->entries, &section, &error))
		add_mistake(design, "section", 0, "", &error);

	/* clang-format off */
	json_t *answer = json_pack("{so so si sb ss so so}",
		"frame", draw_part(design, 0),
		"more_frames", more_frames,
		"parts", parts,
		"takes_turns", visibility.wanted,
		"section", strbuf_text(&section),
		"mistakes", design->mistakes,
		"missing", why_missing(hub, context->store, design->screen, context->now));
	/* clang-format on */

	strbuf_free(&section);
	return allocated(answer);
}

/* Gives the source what was last seen on its topic, if browsing has seen anything. */
static void look_up_payload(struct hub *hub, json_t *source)
{
	struct error then_it_has_none;
	struct search_request request = { SEARCH_TOPICS, "", member(source, "topic"), .limit = 1 };
	json_t *found = hub_search(hub, &request, &then_it_has_none);
	const json_t *item = json_array_get(json_object_get(found, "items"), 0);

	json_object_set(source, "payload", json_object_get(item, "payload"));
	json_decref(found);
}

/* Only the entities that loaded templates name are kept current, except during a search. */
static void fetch_entities(struct hub *hub)
{
	struct error shown_as_missing;

	json_decref(hub_search(hub, &(struct search_request){ SEARCH_ENTITIES, .words = "" },
			       &shown_as_missing));
}

static json_t *preview(struct hub *hub, const json_t *typed)
{
	json_t *sources =
		       web_settings(hub->config)->edit ? json_object_get(typed, "sources") : NULL,
	       *source;
	struct design design = { .hub = hub,
				 .screen = screen_new("preview", ORIGIN_PUSHED),
				 .entries = json_array(),
				 .mistakes = json_array() };
	struct instant now = clock_now();
	struct scratch scratch;
	struct error error;
	size_t i;

	json_array_foreach(sources, i, source)
		if (member(source, "topic"))
			look_up_payload(hub, source);
	scratch_start(&scratch, hub, sources, now);
	json_array_foreach(sources, i, source) {
		if (member(source, "problem")) {
			error_format(&error, ERROR_BAD_ARGUMENT, "%s", member(source, "problem"));
			add_mistake(&design, "source", 0, "", &error);
		}
	}
	design.context = (struct compile_context){ .scope = &scratch.scope,
						   .store = scratch.store,
						   .now = now };
	add_keys(&design, typed);

	json_t *answer = answer_for(&design);

	json_decref(design.entries);
	screen_free(design.screen, scratch.store);
	scratch_end(&scratch);
	if (design.reads_entities)
		fetch_entities(hub);
	return answer;
}

static bool is_array_of(const json_t *array, json_type type, size_t most)
{
	for (size_t i = 0; i < json_array_size(array); i++)
		if (json_typeof(json_array_get(array, i)) != type)
			return false;
	return json_is_array(array) && json_array_size(array) <= most;
}

static bool is_design(const json_t *typed)
{
	const json_t *sources = json_object_get(typed, "sources");

	return member(typed, "name") &&
	       is_array_of(json_object_get(typed, "rows"), JSON_STRING, MAX_SCREEN_ROWS) &&
	       (!sources || is_array_of(sources, JSON_OBJECT, MAX_UNSAVED_SOURCES));
}

void designer_serve(const struct exchange *exchange)
{
	json_t *typed = http_body_json(exchange->request);

	if (is_design(typed))
		http_reply_json(exchange->request, preview(exchange->hub, typed));
	else
		http_refuse(exchange->request, HTTP_BADREQUEST, ERROR_BAD_ARGUMENT,
			    "this is no design; send {\"name\": NAME, \"rows\": [TEMPLATE, ...]}, "
			    "with 32 rows at most");
	json_decref(typed);
}
