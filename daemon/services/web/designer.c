#include "services/web/designer.h"

#include <stdlib.h>
#include <string.h>

#include "config/entries.h"
#include "host/clock.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "text/text.h"

struct draft {
	struct compiler compiler;
	struct screen *screen;
	json_t *entries;
	json_t *mistakes;
};

static void add_mistake(struct draft *draft, int row, const char *source, const struct error *error)
{
	size_t place = strnlen(source, error->offset);

	json_array_append_new(draft->mistakes,
			      json_pack("{si ss ss% ss}", "row", row, "text", error->text, "before",
					source, place, "rest", source + place));
}

static void add_row(struct draft *draft, int row, const char *typed)
{
	char *source = text_clean(typed, strlen(typed));
	struct error error;

	for (char *at = source; (at = strchr(at, '\n'));)
		*at = ' ';
	if (!screen_set_row(draft->screen, row, FORMULA_TEMPLATE, source, &draft->compiler, &error))
		add_mistake(draft, row, source, &error);
	if (*source)
		json_array_append_new(
			draft->entries,
			json_pack("{so ss}", "key", json_sprintf("row%d", row), "value", source));
	free(source);
}

static json_t *preview(struct board *board, const char *name, const json_t *rows)
{
	struct instant now = clock_now();
	struct draft draft = { .compiler = board_compiler(board, now),
			       .screen = screen_new("preview", ORIGIN_PUSHED),
			       .mistakes = allocated(json_array()) };
	struct strbuf section = { 0 };
	struct frame frame;
	struct error error;

	if (!check_name(name, &error)) {
		add_mistake(&draft, 0, "", &error);
		name = "NAME";
	}
	draft.entries = json_pack("[{ss ss}]", "section", "screen", "name", name);
	for (size_t i = 0; i < json_array_size(rows); i++)
		add_row(&draft, (int)i + 1, json_string_value(json_array_get(rows, i)));
	board_preview(board, board_store(board), draft.screen, 0, now, &frame);
	frame.light = true;
	entries_to_text(draft.entries, &section, &error);
	json_decref(draft.entries);

	json_t *answer = json_pack("{so ss so}", "frame", http_frame_json(&frame), "section",
				   strbuf_text(&section), "mistakes", draft.mistakes);

	screen_free(draft.screen, draft.compiler.store);
	strbuf_free(&section);
	return allocated(answer);
}

static bool are_rows(const json_t *rows)
{
	for (size_t i = 0; i < json_array_size(rows); i++)
		if (!json_is_string(json_array_get(rows, i)))
			return false;
	return json_is_array(rows) && json_array_size(rows) <= MAX_SCREEN_ROWS;
}

void designer_serve(const struct exchange *exchange)
{
	struct evhttp_request *request = exchange->request;
	char *body = http_body(request);
	json_t *design = json_loads(body, 0, NULL);
	const json_t *rows = json_object_get(design, "rows");
	const char *name = json_string_value(json_object_get(design, "name"));

	if (name && are_rows(rows))
		http_reply_json(request, preview(exchange->hub->board, name, rows));
	else
		http_refuse(request, HTTP_BADREQUEST, ERROR_BAD_ARGUMENT,
			    "this is no design; send {\"name\": NAME, \"rows\": [TEMPLATE, ...]}, "
			    "with 32 rows at most");
	json_decref(design);
	free(body);
}
