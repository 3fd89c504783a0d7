/* The input is a template, in which a vertical tab stands for a line break, and after a line break
 * the payload of the source `a`. It is run by commands, and then in each way that there is. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "store/entities.h"
#include "template/template.h"
#include "tests/fuzz/stage.h"
#include "text/text.h"

static void run_commands(struct hub *hub, const char *text)
{
	const struct command commands[] = {
		{ .verb = VERB_LAYOUT, .name = "row", .row = 1, .text = text },
		{ .verb = VERB_LAYOUT, .name = "page", .row = ALL_ROWS, .text = text },
		{ .verb = VERB_WHEN, .name = "condition", .text = text },
	};
	struct error error;

	for (size_t i = 0; i < ARRAY_LEN(commands); i++)
		if (!hub_run(hub, SENDER_NETWORK, &commands[i], NULL, &error))
			stage_check_printable(error.text);
}

static void add_entities(struct store *store)
{
	static const char *const states[][2] = { { "light.a", "on" },
						 { "sensor.t", "21.50" },
						 { "sensor.u", "unavailable" } };
	struct entities *entities = store_entities(store);
	struct entity_set all = { 0 };
	struct error error;

	entity_set_add(&all, ALL_ENTITIES);
	entities_begin_snapshot(entities, &(struct entity_set){ 0 });
	for (size_t i = 0; i < ARRAY_LEN(states); i++) {
		struct entity_change change = { .state = xstrdup(states[i][1]),
						.attributes = { .kind = DATUM_OBJECT },
						.last_changed = 1767225000.5,
						.last_updated = 1767225000.5,
						.is_whole = true };

		require(entities_change(entities, states[i][0], &change, clock_now(), &error));
	}
	entities_end_snapshot(entities, &all, clock_now());
	entity_set_free(&all);
}

static void run_each_way(const struct template *template, struct evaluation evaluation)
{
	struct missing_values missing = { 0 };
	struct rows rows;

	evaluation.missing = &missing;
	template_render_rows(template, &evaluation, 4, &rows);
	require(rows.count <= 4 && missing.count <= MAX_MISSING_VALUES);
	for (size_t i = 0; i < missing.count; i++) {
		stage_check_printable(missing.items[i].cause);
		require(!strchr(missing.items[i].cause, '\n') &&
			!strchr(missing.items[i].path, '\n'));
	}
	rows_free(&rows);
	missing_values_free(&missing);
	evaluation.missing = NULL;
	json_decref(template_to_json(template, &evaluation));
}

/* The text must be the same just before the moment at which it was said to change. */
static void check_next_change(const struct template *template, struct evaluation first)
{
	struct evaluation later = first;
	struct strbuf before = { 0 }, after = { 0 };

	template_render_text(template, &first, &before);
	require(first.next_change > first.now.mono);

	msec sleep = earliest(first.next_change - 1 - first.now.mono, 400 * 24 * HOUR);

	later.now.mono += sleep;
	later.now.wall += sleep;
	template_render_text(template, &later, &after);
	require(first.over_budget || later.over_budget ||
		strcmp(strbuf_text(&before), strbuf_text(&after)) == 0);
	strbuf_free(&before);
	strbuf_free(&after);
}

static void run_directly(const struct board *board, const char *text)
{
	static const char *const sources[] = { "a", "m", "x" };
	struct evaluation evaluation = board_evaluation(board, clock_now());
	struct scope scope = { .sources = sources,
			       .source_count = ARRAY_LEN(sources),
			       .charset = evaluation.charset,
			       .has_value = true,
			       .has_entities = true };
	struct error error;
	char *valid = text_to_utf8(text, strlen(text));
	struct template *template = template_parse(valid, &scope, &error);

	evaluation.given.text = "21.5";
	require(template || error.offset <= strlen(valid));
	if (template)
		run_each_way(template, evaluation);
	/* The machine here is the real one, whose clock does not move with the invented one. */
	if (template && !strstr(valid, "sys"))
		check_next_change(template, evaluation);
	template_free(template);
	free(valid);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct store *store = board_store(hub->board);
	char *input = xstrndup((const char *)data, size), *payload = input;
	char *text = strsep(&payload, "\n");

	for (char *at = text; (at = strchr(at, '\v'));)
		*at = '\n';
	run_commands(hub, text);
	add_entities(store);
	if (payload) {
		struct arrival arrival = { .topic = "a",
					   .bytes = payload,
					   .length = strlen(payload) };
		struct error error;

		store_feed(store, "a", NULL, &arrival, clock_now(), &error);
		arrival_end(&arrival);
	}
	run_directly(hub->board, text);
	stage_run(hub, 2);
	free(input);
	stage_close(hub);
	return 0;
}
