#include "board/screen.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "render/row.h"
#include "text/text.h"

struct screen *screen_new(const char *name, enum origin origin)
{
	struct screen *screen = xcalloc(1, sizeof *screen);

	snprintf(screen->name, sizeof screen->name, "%s", name);
	screen->origin = origin;
	screen->options = default_screen_options;
	return screen;
}

static void free_rows(struct formula rows[MAX_SCREEN_ROWS], struct store *store)
{
	for (int i = 0; i < MAX_SCREEN_ROWS; i++)
		formula_free(&rows[i], store);
}

void screen_free(struct screen *screen, struct store *store)
{
	if (!screen)
		return;
	free_rows(screen->rows, store);
	formula_free(&screen->page, store);
	formula_free(&screen->when, store);
	free(screen);
}

void screen_plan_free(struct screen_plan *plan)
{
	free(plan->name);
	free(plan->when);
	free(plan->page);
	for (int i = 0; i < MAX_SCREEN_ROWS; i++)
		free(plan->rows[i]);
}

bool screen_plan_set_lines(struct screen_plan *plan, const char *bytes, bool are_templates,
			   struct error *error)
{
	char *text = text_clean(bytes, strlen(bytes)), *rest = text;

	plan->has_rows = true;
	if (are_templates && template_has_statement(text)) {
		plan->page = text;
		return true;
	}
	for (int i = 0; rest && i < MAX_SCREEN_ROWS; i++) {
		plan->rows[i] = xstrdup(strsep(&rest, "\n"));
		plan->is_template[i] = are_templates;
	}

	bool fits = !rest || !rest[strspn(rest, "\n")];

	free(text);
	return fits || refuse_as(error, ERROR_TOO_LONG,
				 "the text is past the limit of %d rows; use a second screen",
				 MAX_SCREEN_ROWS);
}

static bool replace_rows(struct screen *screen, const struct screen_plan *plan,
			 const struct compiler *compiler, struct error *error)
{
	struct formula rows[MAX_SCREEN_ROWS] = { 0 }, page;

	if (!formula_make(&page, FORMULA_PAGE, plan->page, compiler, error))
		return false;
	for (int i = 0; i < MAX_SCREEN_ROWS; i++) {
		enum formula_kind kind = plan->is_template[i] ? FORMULA_TEMPLATE : FORMULA_TEXT;

		if (!formula_make(&rows[i], kind, plan->rows[i], compiler, error)) {
			formula_free(&page, compiler->store);
			free_rows(rows, compiler->store);
			return refuse_as(error, error->code, "row %d: %s", i + 1, error->text);
		}
	}
	free_rows(screen->rows, compiler->store);
	memcpy(screen->rows, rows, sizeof rows);
	formula_free(&screen->page, compiler->store);
	screen->page = page;
	return true;
}

bool screen_set_row(struct screen *screen, int row, enum formula_kind kind, const char *text,
		    const struct compiler *compiler, struct error *error)
{
	if (row != ALL_ROWS) {
		bool ok = formula_replace(&screen->rows[row - 1], kind, text, compiler, error);

		if (ok)
			formula_free(&screen->page, compiler->store);
		return ok;
	}

	struct screen_plan plan = { 0 };
	bool ok = screen_plan_set_lines(&plan, text ? text : "", kind == FORMULA_TEMPLATE, error) &&
		  replace_rows(screen, &plan, compiler, error);

	screen_plan_free(&plan);
	return ok;
}

bool screen_follow_plan(struct screen *screen, const struct screen_plan *plan,
			const struct compiler *compiler, struct error *error)
{
	struct formula when;

	if (!formula_make(&when, FORMULA_CONDITION, plan->when, compiler, error))
		return refuse_as(error, error->code, "when: %s", error->text);
	if (plan->has_rows && !replace_rows(screen, plan, compiler, error)) {
		formula_free(&when, compiler->store);
		return false;
	}
	formula_free(&screen->when, compiler->store);
	screen->when = when;
	screen->disabled = plan->disabled;
	screen->options = default_screen_options;
	options_overlay(&screen->options, &plan->options);
	return true;
}

const char *screen_origin_name(const struct screen *screen)
{
	if (screen->origin == ORIGIN_GUEST)
		return screen->external.service;
	return screen->origin == ORIGIN_PUSHED ? "pushed" : "configuration";
}

int screen_row_count(const struct screen *screen)
{
	int count = MAX_SCREEN_ROWS;

	while (count > 0 && !screen->rows[count - 1].source)
		count--;
	return count;
}

static int count_rows(const struct screen *screen, struct evaluation *evaluation)
{
	struct rows rows = { 0 };

	if (!screen->page.source)
		return screen_row_count(screen);
	formula_render_page(&screen->page, evaluation, &rows);

	int count = (int)rows.count;

	rows_free(&rows);
	return count;
}

struct verdict screen_judge(const struct screen *screen, struct evaluation *evaluation)
{
	struct verdict verdict = { .holds = !screen->disabled &&
					    formula_holds(&screen->when, evaluation),
				   .rows = screen->disabled ? 0 : count_rows(screen, evaluation) };

	verdict.wanted = verdict.holds && (verdict.rows || !screen->page.source);
	verdict.over_budget = evaluation->over_budget;
	verdict.next_change = evaluation->next_change;
	return verdict;
}

int screen_part_count(int rows, int panel_rows)
{
	return rows ? (rows + panel_rows - 1) / panel_rows : 1;
}

msec screen_expiry(const struct screen *screen)
{
	return after(screen->named_at, screen->options.ttl);
}

void screen_draw(const struct screen *screen, int part, struct scroll *scrolls, msec scroll_step,
		 struct evaluation *evaluation, struct canvas *canvas)
{
	struct rows page = { 0 };

	if (screen->page.source)
		formula_render_page(&screen->page, evaluation, &page);
	for (int row = canvas->rows - 1; row >= 0; row--) {
		int index = part * canvas->rows + row;
		struct row_motion motion = { .scroll = scrolls ? &scrolls[row] : NULL,
					     .cut = screen->options.cut,
					     .step = scroll_step,
					     .now = evaluation->now.mono };
		struct pieces pieces = { 0 };

		if (index < MAX_SCREEN_ROWS)
			formula_render(&screen->rows[index], evaluation, &pieces);
		row_draw(canvas, row, (size_t)index < page.count ? &page.items[index] : &pieces,
			 motion);
		pieces_free(&pieces);
	}
	rows_free(&page);
}
