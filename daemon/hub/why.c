/* The answer to `why`: what keeps a screen from showing, and a value from being there. */
#include <string.h>

#include "board/menu/menu.h"
#include "host/clock.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "store/status.h"
#include "template/template.h"

/* The missing values of some templates, while they are being gathered. */
struct findings {
	const struct hub *hub;
	const struct store *store;
	struct instant now;
	json_t *items;	   /* as why_missing() returns them */
	const char *value; /* what the label of an action sees, or NULL */
	size_t work;	   /* so far; all its templates share one budget */
};

static struct findings start_findings(const struct hub *hub, const struct store *store,
				      struct instant now)
{
	return (struct findings){ .hub = hub, .store = store, .now = now, .items = json_array() };
}

/* A source cannot tell that the service which feeds it is down. */
static void add_outage(const struct hub *hub, const struct source_status *source,
		       struct strbuf *out, const char *before, const char *after)
{
	const struct source_kind *kind = source->settings->kind;
	const char *problem = hub_problem(hub, kind->service);

	if (problem && strcmp(problem, SERVICE_OFF) == 0)
		strbuf_printf(out, "%s%s is not connected: it is off; set it up under [%s]%s",
			      before, kind->title, kind->service, after);
	else if (problem)
		strbuf_printf(out, "%s%s is not connected: %s%s", before, kind->title, problem,
			      after);
}

static void add_finding(const struct findings *findings, json_t *row, const char *value,
			const char *why)
{
	json_array_append_new(findings->items,
			      json_pack("{sO ss ss}", "row", row, "value", value, "why", why));
}

static void add_missing(const struct findings *findings, json_t *row,
			const struct missing_value *item)
{
	const struct source_status *source =
		item->source ? store_source(findings->store, item->source) : NULL;
	AUTO(strbuf) why = { 0 }, problem = { 0 };

	strbuf_puts(&why, item->cause);
	if (source && source_problem(source, findings->now.mono, &problem)) {
		if (source->heard == NEVER ||
		    (strstr(item->cause, "is stale") && strstr(problem.data, "stale since")))
			strbuf_clear(&why); /* the source has the same to say, and more */
		strbuf_printf(&why, "%s%s", why.length ? "; " : "", strbuf_text(&problem));
		add_outage(findings->hub, source, &why, "; ", "");
	}
	add_finding(findings, row, item->path, strbuf_text(&why));
}

/* Takes over row. */
static void examine(struct findings *findings, json_t *row, const struct user_text *user_text)
{
	struct evaluation evaluation = board_evaluation(findings->hub->board, findings->now);
	AUTO(missing_values) missing = { 0 };

	evaluation.env = store_environment(findings->store);
	evaluation.missing = &missing;
	evaluation.given.text = findings->value;
	evaluation.work = findings->work;
	user_text_evaluate(user_text, &evaluation);
	findings->work = evaluation.work;
	for (size_t i = 0; i < missing.count; i++)
		add_missing(findings, row, &missing.items[i]);
	if (user_text->mistake)
		add_finding(findings, row,
			    user_text->kind == USER_TEXT_ITEMS ? "the list" : "the template",
			    user_text->mistake);
	json_decref(row);
}

static void examine_screen(struct findings *findings, const struct screen *screen)
{
	examine(findings, json_integer(0), &screen->when);
	examine(findings, screen_items(screen) ? json_string("items") : json_null(), &screen->page);
	for (int row = 0; row < screen_row_count(screen); row++)
		examine(findings, json_integer(row + 1), &screen->rows[row]);
}

json_t *why_missing(const struct hub *hub, const struct store *store, const struct screen *screen,
		    struct instant now)
{
	struct findings findings = start_findings(hub, store, now);

	examine_screen(&findings, screen);
	return findings.items;
}

/* Takes over the findings. */
static void print_findings(json_t *findings, struct strbuf *out)
{
	json_t *finding;
	size_t i;

	json_array_foreach(findings, i, finding) {
		const json_t *row = json_object_get(finding, "row");

		if (json_integer_value(row))
			strbuf_printf(out, "row %d", (int)json_integer_value(row));
		else if (json_is_string(row))
			strbuf_puts(out, json_string_value(row));
		else
			strbuf_puts(out, json_is_null(row) ? "rows" : "when");
		strbuf_printf(out, ": %s: %s\n",
			      json_string_value(json_object_get(finding, "value")),
			      json_string_value(json_object_get(finding, "why")));
	}
	json_decref(findings);
}

static bool explain_screen(const struct hub *hub, const char *name, struct strbuf *out)
{
	struct instant now = clock_now();
	struct board *dry_run = board_dry_run(hub->board, now, NULL);
	struct board_status status = board_status(dry_run);
	const struct screen *screen = screens_find(status.screens, name);
	bool is_alive = active_screens_visibility(status.active, screen);

	if (is_alive) {
		struct findings findings = start_findings(hub, board_store(hub->board), now);
		struct evaluation evaluation = board_evaluation(dry_run, now);

		/* The causes matter most, so they get the budget first. */
		examine_screen(&findings, screen);
		evaluation.work = findings.work;
		board_explain(dry_run, screen, &evaluation, out);
		if (hub_problem(hub, "panel"))
			strbuf_printf(out, "the panel has a fault: %s\n",
				      hub_problem(hub, "panel"));
		print_findings(findings.items, out);
	}
	board_free_dry_run(dry_run);
	return is_alive;
}

static void examine_item(struct findings *findings, const struct menu_item *item)
{
	struct evaluation evaluation = board_evaluation(findings->hub->board, findings->now);

	evaluation.work = findings->work;

	AUTO_FREE char *value = user_text_to_string(&item->value, &evaluation);

	examine(findings, json_string("value"), &item->value);
	findings->value = value;
	examine(findings, json_string("label"), &item->label);
	findings->value = NULL;
}

json_t *why_missing_in_menu(const struct hub *hub)
{
	struct findings findings = start_findings(hub, board_store(hub->board), clock_now());
	const struct menus *menus = board_status(hub->board).menus;
	struct external_menu *external;

	if (!menus->depth || menus->external)
		return findings.items;
	if (menus->stage != STAGE_LIST) {
		examine_item(&findings, menus->edit.item);
		return findings.items;
	}
	if (menus->levels[menus->depth - 1].menu)
		examine_item(&findings, menus->levels[menus->depth - 1].menu);
	for (int line = 0; line < menus_line_count(menus); line++)
		if (menus_line(menus, line, &external))
			examine_item(&findings, menus_line(menus, line, &external));
	return findings.items;
}

static void explain_item(const struct hub *hub, const struct menu_item *item, struct strbuf *out)
{
	struct findings findings = start_findings(hub, board_store(hub->board), clock_now());

	examine_item(&findings, item);
	strbuf_printf(out, "%s%s\n", item->action ? "an action" : "a menu",
		      json_array_size(findings.items) ? ""
						      : ", and nothing in its label is missing");
	print_findings(findings.items, out);
}

static bool explain_items(const struct hub *hub, const char *name, struct strbuf *out)
{
	const struct menus *menus = board_status(hub->board).menus;
	bool found = false;

	for (size_t i = 0; i < menus->item_count; i++) {
		const struct menu_item *item = &menus->items[i];

		if (strcmp(item->action ? item->action->name : item->menu->name, name) == 0) {
			explain_item(hub, item, out);
			found = true;
		}
	}
	return found;
}

static bool refuse_name(const struct hub *hub, const char *name, struct error *error)
{
	const struct board_settings *settings = &hub->config->board;
	struct suggestion suggestion = { .typed = name };
	const struct screen *screen;

	TAILQ_FOREACH(screen, &board_status(hub->board).screens->list, link)
		if (strcmp(screen->name, name) != 0) /* else it has just expired */
			suggestion_offer(&suggestion, screen->name);
	for (size_t i = 0; i < settings->source_count; i++)
		suggestion_offer(&suggestion, settings->sources[i].name);
	if (suggestion.best)
		return refuse_as(error, ERROR_NOT_FOUND,
				 "no screen or source \"%s\"; did you mean \"%s\"?", name,
				 suggestion.best);
	return refuse_as(error, ERROR_NOT_FOUND,
			 "no screen or source \"%s\"; see: list, or: status", name);
}

bool why_explain(const struct hub *hub, const char *name, struct strbuf *out, struct error *error)
{
	const struct store *store = board_store(hub->board);
	const struct source_status *source = store_source(store, name);
	bool is_screen = explain_screen(hub, name, out);

	if (source) {
		store_explain(store, name, clock_mono(), out);
		add_outage(hub, source, out, "", "\n");
	}
	return explain_items(hub, name, out) || is_screen || source ||
	       refuse_name(hub, name, error);
}
