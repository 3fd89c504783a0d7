/* A template as a whole: parsing it, running it, and freeing it. */
#include "template/template.h"

#include <assert.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/entity.h"
#include "template/eval/eval.h"
#include "template/extra.h"
#include "template/parse/parser.h"

enum { ALLOCATOR_OVERHEAD = 24 }; /* for each block, at most */

/* The parser comes with its scope and error. */
static struct template *parse_with(struct parser *parser, struct node *(*parse)(struct parser *),
				   const char *text)
{
	struct template *template = xcalloc(1, sizeof *template);

	template->text = xstrdup(text);
	parser->template = template;
	parser->text = parser->taken_end = parser->tag_line_end = template->text;
	template->body = parse(parser);
	if (!parser->failed)
		return template;
	template_free(template);
	return NULL;
}

struct template *template_parse(const char *text, const struct scope *scope, struct error *error)
{
	return parse_with(&(struct parser){ .scope = scope, .error = error }, parse_template, text);
}

struct template *template_parse_condition(const char *text, const struct scope *scope,
					  struct error *error)
{
	return parse_with(&(struct parser){ .scope = scope, .error = error }, parse_condition,
			  text);
}

struct template *template_parse_trusted(const char *expression)
{
	struct error unwanted;

	return template_parse_condition(expression, NULL, &unwanted);
}

struct template *template_parse_spark(const struct spark *spark)
{
	struct error error;
	struct parser parser = { .error = &error, .reads_states = spark->reads_states };
	struct template *template = parse_with(&parser, parse_condition, spark->expression);

	assert(template); /* it has been parsed once already */
	return template;
}

void template_free(struct template *template)
{
	if (!template)
		return;
	while (template->all_nodes) {
		struct node *node = template->all_nodes;

		template->all_nodes = node->next_allocated;
		free(node->text);
		free(node);
	}
	for (size_t i = 0; i < template->name_count; i++)
		free(template->names[i]);
	for (size_t i = 0; i < template->spark_count; i++)
		free(template->sparks[i].expression);
	for (size_t i = 0; i < template->extra_count; i++)
		free(template->extras[i].key);
	free(template->extras);
	entity_set_free(&template->entities);
	free(template->names);
	free(template->sparks);
	free(template->text);
	free(template);
}

const char *template_text(const struct template *template)
{
	return template->text;
}

bool template_has_items(const struct template *template)
{
	return template->has_items;
}

static size_t text_memory(const char *text)
{
	return text ? strlen(text) + 1 + ALLOCATOR_OVERHEAD : 0;
}

size_t template_memory(const struct template *template)
{
	size_t memory = sizeof *template + ALLOCATOR_OVERHEAD + text_memory(template->text);

	for (const struct node *node = template->all_nodes; node; node = node->next_allocated)
		memory += sizeof *node + ALLOCATOR_OVERHEAD + text_memory(node->text);
	for (size_t i = 0; i < template->name_count; i++)
		memory += sizeof *template->names + text_memory(template->names[i]);
	for (size_t i = 0; i < template->spark_count; i++)
		memory += sizeof *template->sparks + text_memory(template->sparks[i].expression);
	for (size_t i = 0; i < template->extra_count; i++)
		memory += sizeof *template->extras + text_memory(template->extras[i].key);
	for (size_t i = 0; i < template->entities.count; i++)
		memory += sizeof(struct entity_pattern) +
			  text_memory(template->entities.items[i].text);
	return memory;
}

/* Says whether the result stands: the run kept within its budget, and rests on nothing pending. */
static bool finish(struct run *run)
{
	bool spent = run_is_spent(run);

	explain_drop_repeats(run);
	if (spent)
		explain_overrun(run);
	run_end(run);
	return !spent && !run->pending_reads;
}

static struct rows render(const struct template *template, struct evaluation *evaluation,
			  size_t max_rows)
{
	struct run run = run_for_panel(template, evaluation);
	struct rows rows = { 0 };
	struct output output = { .room = run.max_text, .rows = &rows, .max_rows = max_rows };

	rows_add(&rows);
	execute(&run, template->body, &output);
	finish(&run); /* what was printed before a pending value still stands */
	if (run_is_spent(&run)) {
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

		if (!piece_is_plain_text(piece) || piece->text[strspn(piece->text, " \t\n")])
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
	struct output output = { .room = run.max_text, .text = out };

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

	return text.text ? value_from_payload(trim(run_own(run, xstrdup(text.text)))) : MISSING;
}

json_t *template_to_json(const struct template *template, struct evaluation *evaluation)
{
	struct run run = run_for_plain_text(template, evaluation);
	const struct node *expression = sole_expression(template);
	struct value value =
		expression ? evaluate(&run, expression) : execute_to_text(&run, template->body);
	json_auto_t *json = value_to_json(&run, &value);
	bool is_whole = value.kind != VALUE_MISSING && !run.missing_shown;

	return finish(&run) && is_whole ? json_incref(json) : NULL;
}

bool template_is_true(const struct template *condition, struct evaluation *evaluation)
{
	struct run run = run_for_panel(condition, evaluation);
	const struct node *expression = sole_expression(condition);
	struct value value = expression ? evaluate_truth(&run, expression) : result_of(&run);
	bool holds = value_is_true(&run, &value);

	return finish(&run) && holds;
}

double template_to_number(const struct template *expression, struct evaluation *evaluation)
{
	struct run run = run_for_panel(expression, evaluation);
	struct value value = result_of(&run);
	double level = NAN;

	value_as_level(&run, &value, &level);
	return finish(&run) ? level : NAN;
}
