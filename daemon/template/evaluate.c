#include "template/evaluate.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/compare.h"
#include "template/filters.h"
#include "template/operators.h"
#include "text/text.h"

static struct value evaluate_ticking(struct run *run, const struct node *expression);

static struct value read_fact(struct run *run, enum machine_fact which)
{
	const struct machine *machine = &run->evaluation->world->machine;
	struct fact fact = machine->read(machine->owner, which, run->evaluation->now.mono);

	run_changes_at(run, fact.valid_until);
	if (!fact.known)
		return MISSING;
	switch (which) {
	case FACT_HOST:
	case FACT_IP:
		return value_text(
			run_keep(run, text_clean(fact.text, strnlen(fact.text, sizeof fact.text))));
	case FACT_UPTIME:
		return value_seconds(run, llround(fact.number * SECOND));
	case FACT_MQTT:
		return value_bool(fact.number != 0);
	default:
		return value_number(fact.number);
	}
}

static struct value evaluate_list(struct run *run, const struct node *list)
{
	size_t count = 0;

	for (const struct node *item = list->operands; item; item = item->sibling)
		count++;

	struct value *items = run_keep(run, xcalloc(count + 1, sizeof *items)), *next = items;

	for (const struct node *item = list->operands; item; item = item->sibling)
		*next++ = evaluate(run, item);
	return value_list(items, count);
}

static struct value evaluate_choice(struct run *run, const struct node *choice)
{
	const struct node *result = choice->operands;

	for (; result && result->sibling; result = result->sibling->sibling) {
		struct value condition = evaluate(run, result->sibling);

		if (condition.kind == VALUE_MISSING)
			return MISSING;
		if (value_is_true(run, &condition))
			break;
	}
	return result ? evaluate_ticking(run, result)
		      : (struct value){ .kind = VALUE_OMITTED, .text = "" };
}

static struct value evaluate_spark(struct run *run, const struct node *node)
{
	const struct world *world = run->evaluation->world;
	const struct node *subject = node->operands;
	float *samples = run_keep(run, xcalloc(SPARK_SAMPLES, sizeof *samples));
	msec until;

	if (world->history(world->owner, &run->template->sparks[node->spark],
			   run->evaluation->now.mono, samples, &until)) {
		run_changes_at(run, until);
	} else {
		/* A preview has no history, only the present. */
		struct value present = evaluate(run, subject);
		double level;

		for (size_t i = 0; i < SPARK_SAMPLES; i++)
			samples[i] = NAN;
		if (value_as_level(run, &present, &level) && fabs(level) <= FLT_MAX)
			samples[SPARK_SAMPLES - 1] = (float)level;
	}
	if (!subject->sibling)
		return spark_piece(run, samples, NULL);

	struct value cells = evaluate(run, subject->sibling);

	return spark_piece(run, samples, &cells);
}

static struct value evaluate_first(struct run *run, const struct node *node)
{
	const struct world *world = run->evaluation->world;

	switch (node->kind) {
	case NODE_SOURCE:
		return value_read(run, world->source(world->owner, node->text));
	case NODE_VARIABLE:
		return value_read(run, world->variable(world->owner, node->text));
	case NODE_PAYLOAD:
		return value_read(run, (struct reading){ world->payload, NEVER });
	case NODE_FACT:
		return read_fact(run, node->fact);
	case NODE_LIST:
		return evaluate_list(run, node);
	case NODE_CHOICE:
		return evaluate_choice(run, node);
	case NODE_SPARK:
		return evaluate_spark(run, node);
	default:
		return (struct value){ .kind = node->literal,
				       .number = node->number,
				       .text = node->text };
	}
}

/* One true side decides an `or`, and one false side an `and`, even if the other is missing. */
static struct value apply_logic(struct run *run, const struct node *step, struct value left)
{
	bool deciding = step->operation == OP_OR;

	if (left.kind != VALUE_MISSING)
		return value_is_true(run, &left) == deciding ? left : evaluate(run, step->operands);

	struct value right = evaluate(run, step->operands);

	return value_is_true(run, &right) == deciding ? right : MISSING;
}

static struct value apply_comparisons(struct run *run, const struct node *step, struct value left)
{
	struct value result = value_bool(true);

	for (const struct node *side = step->operands; side; side = side->sibling) {
		struct value right = evaluate_ticking(run, side);
		struct value holds = compare(run, side->operation, left, right);

		if (holds.kind == VALUE_MISSING)
			result = MISSING;
		else if (holds.number == 0)
			return holds;
		left = right;
	}
	return result;
}

static bool can_take(const struct filter *filter, const struct value *value)
{
	if (value->kind == VALUE_MISSING)
		return filter->traits & SEES_MISSING;
	return value->kind != VALUE_PIECES || filter->traits & SEES_PIECES;
}

static struct value apply_filter(struct run *run, const struct node *step, struct value input)
{
	const struct filter *filter = step->filter;
	struct value arguments[MAX_ARGUMENTS];
	struct call call = { .run = run };

	if (!can_take(filter, &input))
		return MISSING;
	for (const struct node *node = step->operands; node; node = node->sibling) {
		arguments[node->position] = evaluate(run, node);
		call.arguments[node->position] = &arguments[node->position];
		if (!can_take(filter, &arguments[node->position]))
			return MISSING;
	}
	call.input = filter->traits & SEES_TICKS ? input : value_settle(run, input);
	return filter->apply(&call);
}

static struct value apply_step(struct run *run, const struct node *step, struct value value)
{
	switch (step->kind) {
	case STEP_FILTER:
		return apply_filter(run, step, value);
	case STEP_COMPARE:
		return apply_comparisons(run, step, value);
	case STEP_SLICE:
		return slice(run, value_settle(run, value), evaluate(run, step->operands),
			     evaluate(run, step->operands->sibling));
	case STEP_NOT:
		value = value_settle(run, value);
		return value.kind == VALUE_MISSING ? MISSING
						   : value_bool(!value_is_true(run, &value));
	default:
		if (step->operation == OP_AND || step->operation == OP_OR)
			return apply_logic(run, step, value_settle(run, value));
		return operate(run, step->operation, value, evaluate_ticking(run, step->operands));
	}
}

static struct value evaluate_ticking(struct run *run, const struct node *expression)
{
	struct value value = evaluate_first(run, expression);

	for (const struct node *step = expression->step; step; step = step->step)
		value = apply_step(run, step, value);
	return value;
}

struct value evaluate(struct run *run, const struct node *expression)
{
	return value_settle(run, evaluate_ticking(run, expression));
}
