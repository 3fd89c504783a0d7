/* Evaluates expressions. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/eval/eval.h"
#include "template/filters/filters.h"
#include "template/number.h"
#include "template/value/operators.h"
#include "text/text.h"

static struct value read_named(struct run *run, enum dependency_kind kind, const char *name)
{
	const struct environment *env = run->evaluation->env;
	struct reading reading =
		(kind == DEPENDS_ON_SOURCE ? env->source : env->variable)(env->owner, name);

	run_note_read(run, kind, name, reading.is_pending);
	return value_read(run, reading);
}

static struct value evaluate_list(struct run *run, const struct node *list)
{
	size_t count = 0;

	for (const struct node *item = list->operands; item; item = item->sibling)
		count++;

	struct value *items = run_alloc(run, count, sizeof *items), *next = items;

	for (const struct node *item = list->operands; item; item = item->sibling)
		*next++ = evaluate(run, item);
	return value_list(items, count);
}

static struct value evaluate_object(struct run *run, const struct node *object)
{
	struct dictionary dictionary = { 0 };

	for (const struct node *key = object->operands; key; key = key->sibling->sibling) {
		struct value name = evaluate(run, key);

		if (name.kind == VALUE_MISSING)
			return MISSING;
		value_put(run, &dictionary, name, evaluate(run, key->sibling));
	}
	return value_object(dictionary.pairs, dictionary.count);
}

static struct value evaluate_choice(struct run *run, const struct node *choice)
{
	const struct node *result = choice->operands;

	for (; result && result->sibling; result = result->sibling->sibling) {
		struct value condition = value_known(evaluate_truth(run, result->sibling));

		if (condition.kind == VALUE_MISSING)
			return missing_from(&condition);
		if (value_is_true(run, &condition))
			break;
	}
	return result ? evaluate_ticking(run, result)
		      : (struct value){ .kind = VALUE_OMITTED, .text = "" };
}

/* Leaves out the gaps. A sample has only the digits of a float, so 21.3 must not come out as
 * 21.299999. */
static struct value samples_as_list(struct run *run, const float *samples)
{
	enum { STEPS_TO_ROUND = 4 };
	struct value list = value_list(NULL, 0);

	for (size_t i = 0; i < SPARK_SAMPLES && run_spend(run, STEPS_TO_ROUND); i++) {
		char digits[32];

		if (isnan(samples[i]))
			continue;
		snprintf(digits, sizeof digits, "%.7g", (double)samples[i]);
		value_append(run, &list, value_number(strtod(digits, NULL)));
	}
	return list.count ? list : MISSING;
}

static struct value evaluate_spark(struct run *run, const struct node *node)
{
	const struct environment *env = run->evaluation->env;
	const struct spark *spark = &run->template->sparks[node->spark];
	const struct node *subject = node->operands;
	float *samples = run_alloc(run, SPARK_SAMPLES, sizeof *samples);
	msec until;

	/* A graph shows its gaps, but the least of too few samples would be false. */
	bool is_pending = node->gives_samples && env->history_is_pending(env->owner, spark);

	run_note_read(run, DEPENDS_ON_HISTORY, spark->expression, is_pending);
	if (is_pending)
		return missing_because(run, "Home Assistant has not sent its past yet");
	if (env->history(env->owner, spark, run->evaluation->now.mono, samples, &until)) {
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
	if (node->gives_samples)
		return samples_as_list(run, samples);

	struct value values[SPARK_ARGUMENTS];
	struct call call = { .run = run };

	for (const struct node *argument = subject->sibling; argument;
	     argument = argument->sibling) {
		values[argument->position] = evaluate(run, argument);
		call.arguments[argument->position] = &values[argument->position];
	}
	return spark_piece(&call, samples);
}

static struct value evaluate_literal(const struct node *node)
{
	double number;

	return (struct value){ .kind = node->literal,
			       .number = node->number,
			       .text = node->text,
			       .is_literal = node->text != NULL,
			       .joins = node->text && !number_read(node->text, &number) };
}

static struct value read_given(const struct given_values *given)
{
	struct value value = given->is_option && given->text ? value_number_or_text(given->text)
							     : value_from_payload(given->text);

	value.quoted = !given->is_number;
	return value;
}

/* As in Home Assistant, a source that has no value is `unknown`. */
static struct value read_previous(struct run *run, const struct given_values *given)
{
	struct value value = value_read(run, (struct reading){ given->previous, .stale = NEVER });

	if (value.kind == VALUE_MISSING)
		return value_state(value.word ? value.word : "unknown");
	return value;
}

static struct value evaluate_first(struct run *run, const struct node *node)
{
	const struct given_values *given = &run->evaluation->given;
	const struct value *local;

	switch (node->kind) {
	case NODE_LOCAL:
		local = local_find(run, node->name);
		if (local)
			return *local;
		return node->operands ? evaluate_first(run, node->operands) : MISSING;
	case NODE_SOURCE:
		return read_named(run, DEPENDS_ON_SOURCE, node->text);
	case NODE_VARIABLE:
		return read_named(run, DEPENDS_ON_VARIABLE, node->text);
	case NODE_PAYLOAD:
		return value_read(run, (struct reading){ given->payload, .stale = NEVER });
	case NODE_VALUE_JSON:
		return value_read(run, (struct reading){ given->is_json ? given->payload : NULL,
							 .stale = NEVER });
	case NODE_VALUE:
		return read_given(given);
	case NODE_PREVIOUS:
		return read_previous(run, given);
	case NODE_TOPIC:
		return given->topic ? value_text(given->topic) : MISSING;
	case NODE_OBJECT:
		return evaluate_object(run, node);
	case NODE_FACT:
		return sys_field(run, node->fact);
	case NODE_LIST:
		return evaluate_list(run, node);
	case NODE_CHOICE:
		return evaluate_choice(run, node);
	case NODE_SPARK:
		return evaluate_spark(run, node);
	default:
		return evaluate_literal(node);
	}
}

typedef struct value evaluator(struct run *run, const struct node *expression);

/* One true side decides an `or`, and one false side an `and`, even if the other is missing. */
static struct value apply_logic(struct run *run, const struct node *step, struct value left,
				evaluator *evaluate_right)
{
	bool deciding = step->operation == OP_OR;
	bool left_is_known = value_known(left).kind != VALUE_MISSING;

	if (step->kind == STEP_NOT)
		return left_is_known ? value_bool(!value_is_true(run, &left)) : missing_from(&left);
	if (left_is_known && value_is_true(run, &left) == deciding)
		return left;

	struct value right = evaluate_right(run, step->operands);

	if (left_is_known ||
	    (value_is_true(run, &right) == deciding && value_known(right).kind != VALUE_MISSING))
		return right;
	return left.undecided || right.undecided ? UNDECIDED : MISSING;
}

static struct value apply_comparisons(struct run *run, const struct node *step, struct value left)
{
	struct value result = value_bool(true);

	for (const struct node *side = step->operands; side; side = side->sibling) {
		struct value right = evaluate_ticking(run, side);
		struct value holds = compare(run, side->operation, left, right);

		if (holds.kind == VALUE_MISSING)
			result = UNDECIDED;
		else if (holds.number == 0)
			return holds;
		left = right;
	}
	return result;
}

static struct value apply_filter(struct run *run, const struct node *step, struct value input)
{
	struct value arguments[ARGUMENT_SLOTS];
	struct call call = { .run = run, .input = input, .inner = step->inner };

	for (const struct node *node = step->operands; node; node = node->sibling) {
		arguments[node->position] = evaluate_ticking(run, node);
		call.arguments[node->position] = &arguments[node->position];
		call.keywords[node->position] = node->keyword;
	}
	return filter_call(step->filter, &call);
}

static struct value apply_slice(struct run *run, const struct node *step, struct value whole)
{
	struct value bounds[3] = { NONE, NONE, NONE }, *next = bounds;

	for (const struct node *bound = step->operands; bound; bound = bound->sibling)
		*next++ = evaluate(run, bound);
	return slice(run, value_snapshot(run, whole), bounds[0], bounds[1], bounds[2]);
}

static bool is_logic(const struct node *step)
{
	return step->kind == STEP_NOT || (step->kind == STEP_OPERATOR &&
					  (step->operation == OP_AND || step->operation == OP_OR));
}

static struct value apply_step(struct run *run, const struct node *step, struct value value)
{
	if (value.may_have_items && (step->kind == STEP_SLICE || node_is_index(step)))
		return UNKNOWN_LIST;
	switch (step->kind) {
	case STEP_FILTER:
		return apply_filter(run, step, value);
	case STEP_COMPARE:
		return apply_comparisons(run, step, value);
	case STEP_SLICE:
		return apply_slice(run, step, value);
	default:
		return operate(run, step->operation, value, evaluate_ticking(run, step->operands));
	}
}

/* `a or b` is true if b is, even while a is pending, so an alarm need not wait for a. The same goes
 * for `and` and a false b. Where the value itself is used, only a boolean b can tell it. */
static struct value apply_logic_to_pending(struct run *run, const struct node *step,
					   size_t reads_before, evaluator *evaluate_right)
{
	size_t reads = run->pending_reads;
	struct value right = value_known(evaluate_right(run, step->operands));

	if (run->pending_reads != reads || right.kind == VALUE_MISSING ||
	    (evaluate_right == evaluate && right.kind != VALUE_BOOL) ||
	    value_is_true(run, &right) != (step->operation == OP_OR))
		return UNDECIDED;
	run_contain_pending(run, reads_before);
	return right;
}

/* reads_before is the run's count of pending reads before the left side. */
static struct value apply_logic_step(struct run *run, const struct node *step, struct value left,
				     size_t reads_before, evaluator *evaluate_right)
{
	if (run->pending_reads != reads_before && step->kind != STEP_NOT)
		return apply_logic_to_pending(run, step, reads_before, evaluate_right);
	return apply_logic(run, step, value_snapshot(run, left), evaluate_right);
}

/* The first of the and, or and not steps with which an expression ends, or NULL. */
static const struct node *trailing_logic(const struct node *expression)
{
	const struct node *logic = NULL;

	for (const struct node *step = expression->step; step; step = step->step) {
		if (!is_logic(step))
			logic = NULL;
		else if (!logic)
			logic = step;
	}
	return logic;
}

/* Stops before the step `end`. From the step `truth_from` on, only truth matters. Either may be
 * NULL. */
static struct value evaluate_steps(struct run *run, const struct node *expression,
				   const struct node *truth_from, const struct node *end)
{
	bool explains = run->evaluation->missing;
	size_t pending_reads = run->pending_reads;
	evaluator *evaluate_right = evaluate;
	struct value value = MISSING;
	struct explain_trace trace;

	if (explains)
		trace = explain_start(run, expression);
	for (const struct node *node = expression; node != end && !run_is_spent(run);
	     node = node->step) {
		if (node == truth_from)
			evaluate_right = evaluate_truth;
		if (node == expression)
			value = evaluate_first(run, node);
		else if (is_logic(node))
			value = apply_logic_step(run, node, value, pending_reads, evaluate_right);
		else
			value = apply_step(run, node, value);
		value = value_charge(run, value);
		if (explains)
			explain_node(run, &trace, node, &value);
	}
	return run_is_spent(run) ? MISSING : value;
}

struct value evaluate_ticking(struct run *run, const struct node *expression)
{
	return evaluate_steps(run, expression, NULL, NULL);
}

struct value evaluate(struct run *run, const struct node *expression)
{
	return value_snapshot(run, evaluate_ticking(run, expression));
}

struct value evaluate_truth(struct run *run, const struct node *expression)
{
	return value_snapshot(run,
			      evaluate_steps(run, expression, trailing_logic(expression), NULL));
}

struct value evaluate_condition(struct run *run, const struct node *expression)
{
	const struct node *logic = trailing_logic(expression);
	size_t pending_reads = run->pending_reads;
	struct value value = value_snapshot(run, evaluate_steps(run, expression, NULL, logic));

	if (value.kind == VALUE_MISSING && !value.undecided)
		value = value_bool(false);
	for (; logic && run_spend(run, 1); logic = logic->step)
		value = apply_logic_step(run, logic, value, pending_reads, evaluate_condition);
	return value;
}
