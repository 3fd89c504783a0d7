/* What a template may read, as its tree tells before it runs. */
#include <string.h>

#include "proto/base/str.h"
#include "template/entity.h"
#include "template/extra.h"
#include "template/filters/filters.h"
#include "template/tree.h"

static bool takes_field(const struct node *step)
{
	if (step && step->kind == STEP_FILTER)
		return step->filter->flags & READS_FIELDS;
	return step && node_is_index(step);
}

void template_each_source_with_fields(const struct template *template,
				      void (*visit)(void *owner, const char *name), void *owner)
{
	for (const struct node *node = template->all_nodes; node; node = node->next_allocated)
		if (node->kind == NODE_SOURCE && takes_field(node->step))
			visit(owner, node->text);
}

const struct entity_set *template_entities(const struct template *template)
{
	return &template->entities;
}

const struct extra_request *template_extra(const struct template *template, size_t index)
{
	return index < template->extra_count ? &template->extras[index] : NULL;
}

const struct spark *template_spark(const struct template *template, size_t index)
{
	return index < template->spark_count ? &template->sparks[index] : NULL;
}

static bool has_only_literals(const struct node *step)
{
	for (const struct node *operand = step->operands; operand; operand = operand->sibling)
		if (operand->kind != NODE_LITERAL || operand->step)
			return false;
	return true;
}

static bool is_arithmetic(const struct node *step)
{
	if (step->kind == STEP_FILTER)
		return name_is_among(step->filter->name, "float int round abs multiply default");
	return step->kind == STEP_OPERATOR && step->operation <= OP_SIGN;
}

static bool takes_state(const struct node *step)
{
	return step && node_is_index(step) && has_only_literals(step) && step->operands->text &&
	       strcmp(step->operands->text, "state") == 0;
}

const char *template_state_shown(const struct template *expression)
{
	const struct entity_set *read = &expression->entities;
	const struct node *first = expression->body->operands, *step = first ? first->step : NULL;

	if (read->count != 1 || !entity_id_is_valid(read->items[0].text) || !step ||
	    first->kind != NODE_LITERAL || step->kind != STEP_FILTER ||
	    strcmp(step->filter->name, "states") != 0 || !has_only_literals(step))
		return NULL;
	if (step->filter == &entity_selection && !takes_state(step = step->step))
		return NULL;
	while ((step = step->step))
		if (!is_arithmetic(step) || !has_only_literals(step))
			return NULL;
	return read->items[0].text;
}
