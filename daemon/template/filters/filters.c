#include "template/filters/filters.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"

enum { STEPS_PER_CALL = 2, SHORTEST_NAME_BYTES = 3 };

static const struct filter_table *const tables[] = {
	&logic_filters,	 &number_filters, &text_filters,  &format_filters,  &markup_filters,
	&regex_filters,	 &list_filters,	  &order_filters, &time_filters,    &span_filters,
	&layout_filters, &entity_filters, &extra_filters, &machine_filters,
};

const struct filter *filter_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_LEN(tables); i++) {
		if (index < tables[i]->count)
			return &tables[i]->rows[index];
		index -= tables[i]->count;
	}
	return NULL;
}

static bool can_take(const struct filter *filter, const struct value *value)
{
	if (value->kind == VALUE_MISSING)
		return filter->flags & TAKES_MISSING;
	return value->kind != VALUE_PIECES || filter->flags & TAKES_PIECES;
}

static bool prepare(const struct filter *filter, struct call *call)
{
	if (!can_take(filter, &call->input) || !run_spend(call->run, STEPS_PER_CALL))
		return false;
	for (size_t i = 0; i < DEFAULT_ARGUMENT; i++) {
		if (!call->arguments[i])
			continue;
		if (!can_take(filter, call->arguments[i]))
			return false;
		if (!(filter->flags & TICKING_ARGUMENTS))
			value_snapshot(call->run, *call->arguments[i]);
	}
	if (!(filter->flags & TAKES_TICKING))
		call->input = value_snapshot(call->run, call->input);
	return true;
}

static struct value apply_to(const struct filter *filter, const struct call *call,
			     struct value input)
{
	struct call changed = *call;

	changed.input = input;
	return prepare(filter, &changed) ? filter->apply(&changed) : missing_from(&input);
}

/* The first argument if it is text, which is what a filter such as `replace` looks for. */
static const char *sought_text(const struct call *call)
{
	return call->arguments[0] && call->arguments[0]->text ? call->arguments[0]->text : "";
}

/* A word such as `unavailable` stays missing, and can still be tested for in its new letter case.
 * Only a filter that looks for the word by name gives a real result, as replace('unknown', '?'). */
static struct value apply_to_word(const struct filter *filter, const struct call *call)
{
	const struct value *input = &call->input;
	const char *word = input->known_none ? "None" : input->word;
	struct value result = apply_to(filter, call, value_text(word));

	if (result.text && strcasecmp(result.text, word) == 0)
		return (struct value){ .kind = VALUE_MISSING,
				       .word = result.text,
				       .is_state = !is_word_for_missing(word) };
	if (strcasestr(sought_text(call), word) ||
	    (result.kind == VALUE_BOOL && !is_word_for_missing(word)))
		return result;
	return MISSING;
}

/* A template from Home Assistant looks for English names, and one that was written here may look
 * for local ones. Both are found. */
static struct value apply_in_both_languages(const struct filter *filter, const struct call *call)
{
	struct value local = apply_to(filter, call, call->input);
	struct value english = apply_to(filter, call, value_in_english(call->input));
	const char *sought = sought_text(call);

	if (local.kind == VALUE_BOOL)
		return local.number != 0 ? local : english;
	if (strlen(sought) >= SHORTEST_NAME_BYTES && !strstr(call->input.text, sought) &&
	    strstr(value_english(&call->input), sought))
		return english;
	return value_with_english(call->run, local, english);
}

static struct value apply(const struct filter *filter, struct call *call)
{
	const struct value *input = &call->input;

	/* An empty state is empty text, and an absent attribute is none for a test. */
	if (!can_take(filter, input) && (input->word || filter->forms == AS_TEST))
		call->input = value_known(*input);
	if (filter->flags & WORKS_ON_TEXT && (input->word || input->known_none))
		return apply_to_word(filter, call);
	if (filter->flags & WORKS_ON_TEXT && value_english(input))
		return apply_in_both_languages(filter, call);
	return prepare(filter, call) ? filter->apply(call) : missing_from(input);
}

struct value filter_call(const struct filter *filter, struct call *call)
{
	call->variant = filter->variant;

	struct value result = apply(filter, call);

	/* In x | default('0') * 2, the literal stands in for a payload. */
	result.is_literal = false;
	if (result.kind != VALUE_MISSING)
		return result;
	if (filter->flags & HAS_DEFAULT && call->arguments[DEFAULT_ARGUMENT])
		return *call->arguments[DEFAULT_ARGUMENT];
	return filter->flags & COMPARES || filter->forms & AS_TEST ? UNDECIDED : result;
}

bool call_flag(const struct call *call, size_t position)
{
	return call->arguments[position] && value_is_true(call->run, call->arguments[position]);
}

bool call_int(const struct call *call, size_t position, int min, int max, int *out)
{
	const struct value *argument = call->arguments[position];

	return !argument || value_as_int(call->run, argument, min, max, out);
}

const char *call_text(const struct call *call, size_t position, const char *otherwise)
{
	const struct value *argument = call->arguments[position];

	return argument && argument->kind != VALUE_NONE ? print_plain(call->run, argument)
							: otherwise;
}

static bool seeks_point_zero(const char *sought)
{
	for (const char *mark = sought; (mark = strpbrk(mark, ".,")); mark++)
		if (mark[1] == '0' && !isdigit((unsigned char)mark[2]))
			return true;
	return false;
}

const char *call_searched_text(const struct call *call)
{
	const char *text = print_plain(call->run, &call->input);
	struct strbuf out = { 0 };

	if (!call->input.is_padded || !seeks_point_zero(sought_text(call)))
		return text;
	for (const char *mark; (mark = strpbrk(text, ".,"));) {
		size_t decimals = strspn(mark + 1, "0123456789"), kept = decimals;

		while (kept > 1 && mark[kept] == '0')
			kept--;
		strbuf_add(&out, text, (size_t)(mark - text) + 1 + kept);
		text = mark + 1 + decimals;
	}
	strbuf_puts(&out, text);
	return run_own(call->run, strbuf_take(&out));
}
