/* The ways to run a template: for a row, for rows, for text and for a value. */
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/evaluate.h"
#include "template/execute.h"
#include "template/explain.h"
#include "template/json.h"

/* Says whether the run kept within its budget. */
static bool finish(struct run *run)
{
	bool spent = run_is_spent(run);

	explain_tidy(run);
	if (spent)
		explain_overrun(run);
	run_end(run);
	return !spent;
}

static struct rows render(const struct template *template, struct evaluation *evaluation,
			  size_t most_rows)
{
	struct run run = run_for_panel(template, evaluation);
	struct rows rows = { 0 };
	struct output output = { .room = run.most_text, .rows = &rows, .most_rows = most_rows };

	rows_add(&rows);
	execute(&run, template->body, &output);
	if (!finish(&run)) {
		rows_free(&rows);
		rows_add(&rows);
		pieces_add_text(rows.items, MISSING_TEXT);
	}
	return rows;
}

void template_render(const struct template *template, struct evaluation *evaluation,
		     struct pieces *out)
{
	struct rows rows = render(template, evaluation, 0);
	struct pieces *row = rows.items;

	for (size_t i = 0; i < row->count; i++)
		pieces_add(out, row->items[i]);
	row->count = 0;
	rows_free(&rows);
}

static bool is_blank(const struct pieces *row)
{
	for (size_t i = 0; i < row->count; i++) {
		const struct piece *piece = &row->items[i];

		if (piece->kind != PIECE_TEXT || piece->text[strspn(piece->text, " \t\n")])
			return false;
	}
	return true;
}

void template_render_rows(const struct template *template, struct evaluation *evaluation,
			  size_t most, struct rows *out)
{
	*out = render(template, evaluation, most);
	while (out->count && is_blank(&out->items[out->count - 1]))
		pieces_free(&out->items[--out->count]);
}

bool template_render_text(const struct template *template, struct evaluation *evaluation,
			  struct strbuf *out)
{
	struct run run = run_for_plain_text(template, evaluation);
	struct output output = { .room = run.most_text, .text = out };

	execute(&run, template->body, &output);

	bool is_whole = !run.missing_shown && !output.full;

	return finish(&run) && is_whole;
}

/* The expression that is the whole template, or NULL. */
static const struct node *sole_expression(const struct template *template)
{
	const struct node *first = template->body->operands;

	return first && !first->sibling && first->kind < STATEMENT_BLOCK ? first : NULL;
}

/* What is not one expression is read from its text, like a payload. */
static struct value result_of(struct run *run)
{
	const struct node *expression = sole_expression(run->template);

	if (expression)
		return evaluate(run, expression);

	struct value text = execute_to_text(run, run->template->body);

	return text.text ? value_heard_text(trim(run_keep(run, xstrdup(text.text)))) : MISSING;
}

json_t *template_to_json(const struct template *template, struct evaluation *evaluation)
{
	struct run run = run_for_plain_text(template, evaluation);
	const struct node *expression = sole_expression(template);
	struct value value =
		expression ? evaluate(&run, expression) : execute_to_text(&run, template->body);
	json_t *json = value_to_json(&run, &value);
	bool is_whole = value.kind != VALUE_MISSING && !run.missing_shown;

	if (finish(&run) && is_whole)
		return json;
	json_decref(json);
	return NULL;
}

bool template_holds(const struct template *condition, struct evaluation *evaluation)
{
	struct run run = run_for_panel(condition, evaluation);
	struct value value = result_of(&run);
	bool holds = value_is_true(&run, &value);

	return finish(&run) && holds;
}

double template_measure(const struct template *expression, struct evaluation *evaluation)
{
	struct run run = run_for_panel(expression, evaluation);
	struct value value = result_of(&run);
	double level = NAN;

	value_as_level(&run, &value, &level);
	return finish(&run) ? level : NAN;
}
