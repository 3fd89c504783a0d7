/* Executes statements: binds their names, and collects what they print. */
#include <string.h>

#include "proto/base/alloc.h"
#include "template/eval/eval.h"
#include "text/text.h"

enum { NAMES_PER_STEP = 16 };

/* name is the template's one copy of it, so names compare as pointers. */
struct local {
	const char *name;
	struct value value;
};

static void local_bind(struct run *run, const char *name, struct value value)
{
	if (run->local_count == run->local_capacity) {
		run->local_capacity = 2 * run->local_capacity + 8;
		run->locals = xreallocarray(run->locals, run->local_capacity, sizeof *run->locals);
	}
	run->locals[run->local_count++] = (struct local){ name, value };
}

const struct value *local_find(struct run *run, const char *name)
{
	run_spend(run, run->local_count / NAMES_PER_STEP);
	for (size_t i = run->local_count; i--;)
		if (run->locals[i].name == name)
			return &run->locals[i].value;
	return NULL;
}

static struct pieces *current_row(const struct output *output)
{
	return &output->rows->items[output->rows->count - 1];
}

/* Copies as much as there is room for, which bounds a row however many expressions it has. */
static char *copy_within(struct run *run, struct output *output, const char *text, size_t length)
{
	size_t room = output->room - output->used;
	size_t kept = length <= room ? length : text_bytes_within(text, room);

	run_spend_on_text(run, kept);
	output->used = kept < length ? output->room : output->used + kept;
	if (kept < length && !output->max_rows)
		output->full = true;
	return xstrndup(text, kept);
}

static void write_text(struct run *run, struct output *output, const char *text, size_t length)
{
	AUTO_FREE char *copy = copy_within(run, output, text, length);

	if (output->text)
		strbuf_puts(output->text, copy);
	else
		pieces_add_text(current_row(output), copy);
}

/* Call before anything is printed. */
static void release_spaces(struct run *run, struct output *output)
{
	size_t count = output->has_begun ? output->held_spaces : 0;

	output->has_begun = true;
	output->held_spaces = 0;
	if (count)
		write_text(run, output, run_own(run, xasprintf("%*s", (int)count, "")), count);
}

static void add_text(struct run *run, struct output *output, const char *text, size_t length)
{
	if (!length)
		return;
	release_spaces(run, output);
	write_text(run, output, text, length);
}

/* The text of a value that was sent, and counts as missing here; NULL for any other. */
static const char *text_as_sent(const struct value *value)
{
	const struct datum *sent = value->from.datum;

	if (value->kind != VALUE_MISSING)
		return NULL;
	return sent && sent->kind == DATUM_TEXT ? sent->text : value->word;
}

static void output_value(struct run *run, struct output *output, const struct value *value);

static void add_piece(struct run *run, struct output *output, struct piece piece)
{
	size_t sample_bytes = piece.sample_count * sizeof(float);

	if (output->text && (!piece.text || piece.kind == PIECE_QR || piece.kind == PIECE_ITEM)) {
		output_value(run, output, &MISSING);
		return;
	}
	if (piece.text && (output->text || piece_is_plain_text(&piece))) {
		add_text(run, output, piece.text, strlen(piece.text));
		return;
	}

	size_t name_bytes = piece.text && piece.kind == PIECE_ITEM ? strlen(piece.text) : 0;

	if (!run_spend_on_text(run, sizeof piece + sample_bytes + name_bytes))
		return;
	release_spaces(run, output);
	/* A name that is cut could be that of another item. */
	if (piece.text && piece.kind == PIECE_ITEM)
		piece.text = xstrdup(piece.text);
	else if (piece.text)
		piece.text = copy_within(run, output, piece.text, strlen(piece.text));
	if (piece.samples)
		piece.samples = memcpy(xcalloc(1, sample_bytes), piece.samples, sample_bytes);
	pieces_add(current_row(output), piece);
}

static void output_value(struct run *run, struct output *output, const struct value *value)
{
	const char *sent = run->evaluation->is_announced ? text_as_sent(value) : NULL;
	AUTO(strbuf) text = { 0 };

	if (value->kind == VALUE_PIECES) {
		for (size_t i = 0; i < value->count; i++)
			add_piece(run, output, value->pieces[i]);
		return;
	}
	if (sent) {
		add_text(run, output, sent, strlen(sent));
		return;
	}
	print_value(run, value, &text);
	/* A source keeps the word, so that its readers can still test for it. */
	if (output->text && value->word && template_word_is_missing(value->word))
		add_text(run, output, value->word, strlen(value->word));
	else
		add_text(run, output, strbuf_text(&text), text.length);
}

static void output_folded(struct run *run, struct output *output, const char *text)
{
	size_t start = strspn(text, " "), end = strlen(text);

	while (end > start && text[end - 1] == ' ')
		end--;
	output->held_spaces += start;
	add_text(run, output, text + start, end - start);
	output->held_spaces += strlen(text + end);
}

/* For the template's own text, whose line breaks start rows. */
static void output_literal(struct run *run, struct output *output, const char *text)
{
	run_spend_on_text(run, strlen(text));
	if (output->is_folded) {
		output_folded(run, output, text);
		return;
	}
	for (const char *end; output->max_rows && (end = strchr(text, '\n')); text = end + 1) {
		add_text(run, output, text, (size_t)(end - text));
		if (output->rows->count == output->max_rows) {
			output->full = true;
			return;
		}
		rows_add(output->rows);
		output->used = 0;
	}
	add_text(run, output, text, strlen(text));
}

enum flow { FLOW_ON, FLOW_CONTINUE, FLOW_BREAK };

static enum flow execute_block(struct run *run, const struct node *block, struct output *output);

/* A statement that has read a pending value may steer all that follows it. */
static bool stops_for_pending(const struct run *run, const struct output *output)
{
	return output->rows && run->pending_reads;
}

static enum flow execute_if(struct run *run, const struct node *statement, struct output *output)
{
	const struct node *branch = statement->operands;

	for (; branch && branch->sibling; branch = branch->sibling->sibling) {
		struct value condition = evaluate_condition(run, branch);

		explain_drop_repeats(run);
		if (stops_for_pending(run, output))
			return FLOW_BREAK;
		if (condition.kind == VALUE_MISSING) {
			output_value(run, output, &condition);
			output_literal(run, output, statement->text);
			return FLOW_ON;
		}
		if (value_is_true(run, &condition))
			return execute_block(run, branch->sibling, output);
	}
	return branch ? execute_block(run, branch, output) : FLOW_ON;
}

/* The target is a name, or a list of targets that the value is unpacked into. */
static void bind(struct run *run, const struct node *target, struct value value)
{
	size_t count = 0, index = 0;

	if (target->kind == NODE_LOCAL) {
		run_spend(run, 1);
		local_bind(run, target->name, value);
		return;
	}
	for (const struct node *part = target->operands; part; part = part->sibling)
		count++;
	value = value_as_list(run, &value);
	for (const struct node *part = target->operands; part; part = part->sibling)
		bind(run, part, value.count == count ? value_item(run, &value, index++) : MISSING);
}

/* The items of a loop that have passed its test so far. */
struct selection {
	const struct node *target, *test;
	struct value all, *passed;
	size_t tried, count;
};

/* Tests no more items than it must, since a pass may change a namespace that the test reads. */
static size_t select_up_to(struct run *run, struct selection *selection, size_t wanted)
{
	size_t outside = run->local_count;

	if (!selection->test)
		return selection->all.count;
	while (selection->count < wanted && selection->tried < selection->all.count &&
	       !run_is_spent(run)) {
		struct value item = value_item(run, &selection->all, selection->tried++);

		bind(run, selection->target, item);

		struct value passes = evaluate(run, selection->test);

		if (value_is_true(run, &passes))
			selection->passed[selection->count++] = item;
		run->local_count = outside;
		explain_drop_repeats(run);
	}
	return selection->count;
}

static enum flow execute_for(struct run *run, const struct node *statement, struct output *output)
{
	const struct node *target = statement->operands, *subject = target->sibling;
	const struct node *body = subject->sibling, *otherwise = body->sibling;
	struct value whole = evaluate(run, subject), loop = value_as_list(run, &whole);
	struct selection selection = { .target = target, .test = otherwise->sibling, .all = loop };
	size_t outside = run->local_count;
	enum flow flow = FLOW_ON;

	explain_drop_repeats(run);
	if (whole.may_have_items && !stops_for_pending(run, output)) {
		output_value(run, output, &whole);
		output_literal(run, output, statement->text);
		return FLOW_ON;
	}
	if (selection.test) {
		selection.passed = value_new_items(run, loop.count);
		if (!selection.passed)
			return FLOW_BREAK;
		loop = value_list(selection.passed, 0);
	}
	loop.kind = VALUE_LOOP;
	for (size_t i = 0; flow != FLOW_BREAK; i++) {
		loop.count =
			select_up_to(run, &selection, statement->looks_ahead ? SIZE_MAX : i + 1);
		if (i == loop.count)
			break;
		loop.number = (double)i;
		local_bind(run, statement->name, loop);
		bind(run, target, value_item(run, &loop, i));
		flow = execute_block(run, body, output);
		run->local_count = outside;
	}
	flow = loop.count ? FLOW_ON : execute_block(run, otherwise, output);
	run->local_count = outside;
	return flow;
}

static void set_field(struct run *run, const struct value *space, const char *name,
		      struct value value)
{
	if (space && space->kind == VALUE_NAMESPACE)
		value_put(run, space->dictionary, value_text(name), value);
}

static void execute_set(struct run *run, const struct node *statement)
{
	const struct node *target = statement->operands, *subject = target->sibling;
	struct value value = subject->kind == STATEMENT_BLOCK ? execute_to_text(run, subject)
							      : evaluate_ticking(run, subject);

	if (statement->text)
		set_field(run, local_find(run, target->name), statement->text, value);
	else
		bind(run, target, value);
}

/* On the panel, a pending value blanks only the expression that prints it. */
static void print_expression(struct run *run, const struct node *expression, struct output *output)
{
	size_t pending_reads = run->pending_reads;
	struct value value = evaluate(run, expression);

	if (output->rows && run_contain_pending(run, pending_reads)) {
		run->evaluation->is_pending = true;
		value = MISSING;
	}
	output_value(run, output, &value);
}

static enum flow execute_statement(struct run *run, const struct node *statement,
				   struct output *output)
{
	switch (statement->kind) {
	case STATEMENT_TEXT:
		output_literal(run, output, statement->text);
		return FLOW_ON;
	case STATEMENT_IF:
		return execute_if(run, statement, output);
	case STATEMENT_FOR:
		return execute_for(run, statement, output);
	case STATEMENT_SET:
		execute_set(run, statement);
		return FLOW_ON;
	case STATEMENT_BREAK:
		return FLOW_BREAK;
	case STATEMENT_CONTINUE:
		return FLOW_CONTINUE;
	default:
		print_expression(run, statement, output);
		return FLOW_ON;
	}
}

/* With the output full, a value pending or the budget spent, every loop is broken. */
static enum flow execute_block(struct run *run, const struct node *block, struct output *output)
{
	enum flow flow = FLOW_ON;

	for (const struct node *statement = block->operands;
	     statement && flow == FLOW_ON && !output->full && !stops_for_pending(run, output) &&
	     run_spend(run, 1);
	     statement = statement->sibling) {
		flow = execute_statement(run, statement, output);
		explain_drop_repeats(run);
	}
	return output->full || stops_for_pending(run, output) || run_is_spent(run) ? FLOW_BREAK
										   : flow;
}

void execute(struct run *run, const struct node *block, struct output *output)
{
	output->is_folded = block->is_folded;
	execute_block(run, block, output);
	if (stops_for_pending(run, output))
		output_value(run, output, &MISSING);
}

struct value execute_to_text(struct run *run, const struct node *block)
{
	struct strbuf text = { 0 };
	struct output output = { .room = run->max_text, .text = &text };
	size_t missing_shown = run->missing_shown, outside = run->local_count;

	execute(run, block, &output);
	run->local_count = outside;

	struct value value = value_take_text(run, &text);
	bool is_whole = !output.full && run->missing_shown == missing_shown;

	run->missing_shown = missing_shown;
	return is_whole ? value_charge(run, value) : MISSING;
}
