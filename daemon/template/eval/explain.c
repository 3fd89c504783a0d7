/* Works out why a value is missing, for `why`. The cause is deduced afterwards, from the input of
 * the node that first gave a missing value, so a filter needs no code for it. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/words.h"
#include "template/eval/eval.h"
#include "template/filters/filters.h"
#include "template/template.h"
#include "text/text.h"

enum { MAX_QUOTED_BYTES = 80, MAX_FIELDS_NAMED = 24 };

static void item_free(struct missing_value *item)
{
	free(item->path);
	free(item->cause);
	free(item->source);
}

static void drop_from(struct missing_values *missing, size_t count)
{
	while (missing->count > count)
		item_free(&missing->items[--missing->count]);
	if (missing->checked > count)
		missing->checked = count;
}

void missing_values_free(struct missing_values *missing)
{
	drop_from(missing, 0);
	free(missing->items);
	missing->items = NULL;
}

static char *shortened(const char *text, size_t length)
{
	size_t kept = text_bytes_within(text, MIN(length, MAX_QUOTED_BYTES));
	char *copy = xasprintf("%.*s%s", (int)kept, text, kept < length ? "…" : "");

	for (char *at = copy; (at = strpbrk(at, "\n\t"));)
		*at = ' ';
	return copy;
}

static char *spelling(const struct run *run, const struct node *node)
{
	return shortened(run->template->text + node->start, node->end - node->start);
}

static const char *shown(struct run *run, const struct value *value)
{
	const char *text = print_for_panel(run, value);

	return run_own(run, shortened(text, strlen(text)));
}

const char *value_excerpt(struct run *run, const struct value *value)
{
	return run->evaluation->missing ? shown(run, value) : "";
}

/* For text that stands for a missing value. */
static char *why_word(const char *text)
{
	return *text ? xasprintf("it is the word %s", text) : xstrdup("it is empty");
}

/* For a value that was received, and is missing nonetheless. */
static char *why_unusable(struct run *run, const struct value *value)
{
	const struct datum *datum = value->from.datum;
	msec now = run->evaluation->now.mono;

	if (now >= after(datum->heard, value->from.stale)) {
		struct call age = { .run = run, .input = value_seconds(run, now - datum->heard) };
		struct value ago = filter_duration(&age);

		return xasprintf("it is stale: last heard %s ago", shown(run, &ago));
	}
	return datum->kind == DATUM_TEXT ? why_word(datum->text) : xstrdup("it is null");
}

static char *why_no_member(struct run *run, const char *name, const struct value *whole,
			   bool is_position)
{
	if (whole->kind == VALUE_LIST)
		return xasprintf("no such item; %s is a list of %zu", name, whole->count);
	if (whole->text && is_position)
		return xasprintf("no such character; %s has %zu", name, text_count(whole->text));
	if (whole->kind != VALUE_OBJECT && whole->from.datum)
		return xasprintf("%s is not a JSON object, but \"%s\"", name, shown(run, whole));
	if (whole->kind != VALUE_OBJECT)
		return xasprintf("%s has no such field", name);

	struct value keys = value_as_list(run, whole);
	struct strbuf cause = { 0 };

	strbuf_printf(&cause, "no such field; %s has %s", name, keys.count ? "" : "none");
	for (size_t i = 0; i < keys.count && i < MAX_FIELDS_NAMED; i++) {
		const char *key = shown(run, &keys.items[i]);

		strbuf_printf(&cause, "%s%s", i ? ", " : "", *key ? key : "\"\"");
	}
	if (keys.count > MAX_FIELDS_NAMED)
		strbuf_printf(&cause, " and %zu more", keys.count - MAX_FIELDS_NAMED);
	return strbuf_take(&cause);
}

/* Any argument may be at fault as well as the input, so the cause does not single that out. */
static char *why_no_result(struct run *run, const struct node *step, const struct value *input)
{
	const char *name = step->filter->name;

	if (step->filter->flags & NO_INPUT)
		return xasprintf("%s gives nothing for these arguments", name);
	return xasprintf("%s gives nothing for \"%s\"%s", name, shown(run, input),
			 step->operands ? " with these arguments" : "");
}

static char *find_cause(struct run *run, const struct explain_trace *trace, const struct node *node,
			const struct value *result)
{
	if (run->cause)
		return xstrdup(run->cause);
	if (result->kind == VALUE_MISSING && result->from.datum)
		return why_unusable(run, result);
	if (result->word)
		return why_word(result->word);
	if (node_is_index(node))
		return why_no_member(run, run_own(run, spelling(run, trace->previous)),
				     &trace->input, node->operands->literal == VALUE_NUMBER);
	switch (node->kind) {
	case NODE_SOURCE:
		return xstrdup("nothing has been heard");
	case NODE_VARIABLE:
		return xstrdup("the variable is not set");
	case NODE_LOCAL:
		return xstrdup("it is not set here, or is set to a missing value");
	case NODE_SPARK:
		return xstrdup("no number has been recorded in its window");
	case NODE_VALUE:
		return xstrdup("what feeds it has given nothing");
	case NODE_VALUE_JSON:
		return xstrdup("the payload is not JSON");
	case STEP_FILTER:
		return why_no_result(run, node, &trace->input);
	case STEP_COMPARE:
		return xasprintf("\"%s\" cannot be compared with that", shown(run, &trace->input));
	case STEP_OPERATOR:
		return xasprintf("this operation on \"%s\" has no result",
				 shown(run, &trace->input));
	case STEP_SLICE:
		return xasprintf("\"%s\" has no slice with these bounds",
				 shown(run, &trace->input));
	default:
		return xstrdup("there is no such value here");
	}
}

static void add_missing(struct missing_values *missing, struct missing_value item)
{
	make_printable(item.cause);
	ARRAY_APPEND(missing->items, missing->count, item);
}

void missing_values_add(struct missing_values *missing, const char *path, const char *cause)
{
	if (missing && missing->count < MAX_MISSING_VALUES)
		add_missing(missing, (struct missing_value){ shortened(path, strlen(path)),
							     .cause = xstrdup(cause) });
}

struct explain_trace explain_start(const struct run *run, const struct node *expression)
{
	return (struct explain_trace){ .first = expression,
				       .missing = run->evaluation->missing->count,
				       .missing_shown = run->missing_shown,
				       .pending_reads = run->pending_reads };
}

void explain_node(struct run *run, struct explain_trace *trace, const struct node *node,
		  const struct value *result)
{
	struct missing_values *missing = run->evaluation->missing;
	const struct node *first = trace->first;

	/* A layout filter gives `--` as text. */
	if (result->kind != VALUE_MISSING && run->missing_shown == trace->missing_shown &&
	    run->pending_reads == trace->pending_reads) {
		/* A missing item of a list may yet be shown. */
		if (!result->items)
			drop_from(missing, trace->missing);
	} else if (missing->count == trace->missing && !run_is_spent(run)) {
		add_missing(missing,
			    (struct missing_value){
				    spelling(run, node), find_cause(run, trace, node, result),
				    first->kind == NODE_SOURCE ? xstrdup(first->text) : NULL });
	} else if (missing->count == trace->missing + 1 && node_is_index(node) &&
		   trace->input.kind == VALUE_MISSING) {
		replace_text(&missing->items[trace->missing].path, spelling(run, node));
	}
	run->cause = NULL;
	trace->previous = node;
	trace->input = *result;
}

static bool is_among(const struct missing_value *item, const struct missing_value *others,
		     size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(item->path, others[i].path) == 0 &&
		    strcmp(item->cause, others[i].cause) == 0)
			return true;
	return false;
}

void explain_drop_repeats(const struct run *run)
{
	struct missing_values *missing = run->evaluation->missing;

	if (!missing)
		return;
	for (size_t i = missing->checked; i < missing->count; i++) {
		struct missing_value *item = &missing->items[i];

		if (missing->checked == MAX_MISSING_VALUES ||
		    is_among(item, missing->items, missing->checked))
			item_free(item);
		else
			missing->items[missing->checked++] = *item;
	}
	missing->count = missing->checked;
}

void explain_overrun(const struct run *run)
{
	struct missing_values *missing = run->evaluation->missing;
	const char *source = run->template->text;

	if (!missing)
		return;

	char *cause = run->max_steps == MAX_RUN_STEPS
			      ? xasprintf("it passed the budget of %d steps; let it loop over less",
					  MAX_RUN_STEPS)
			      : xasprintf("with the templates before it, it passed the budget of "
					  "%d steps; let them loop over less",
					  MAX_EVALUATION_STEPS);

	drop_from(missing, MAX_MISSING_VALUES - 1);
	add_missing(missing, (struct missing_value){ .path = shortened(source, strlen(source)),
						     .cause = cause });
	explain_drop_repeats(run);
}

struct value missing_because(struct run *run, const char *format, ...)
{
	va_list arguments;
	char *cause;

	if (!run->evaluation->missing)
		return MISSING;
	va_start(arguments, format);
	int length = vasprintf(&cause, format, arguments);
	va_end(arguments);
	run->cause = run_own(run, allocated(length < 0 ? NULL : cause));
	return MISSING;
}
