/* Filters that make or read lists. */
#include <limits.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/collection.h"
#include "template/compare.h"
#include "template/filters.h"
#include "template/print.h"
#include "text/text.h"

#define SPACES " \t\n"

struct value filter_length(const struct call *call)
{
	const struct value *input = &call->input;

	if (input->text)
		return value_number((double)text_count(input->text));
	if (input->kind == VALUE_OBJECT)
		return value_number((double)value_count_members(call->run, input, SIZE_MAX));
	return input->kind == VALUE_LIST ? value_number((double)input->count) : MISSING;
}

struct value filter_range(const struct call *call)
{
	int numbers[] = { 0, 0, 1 };

	for (size_t i = 0; i < ARRAY_LEN(numbers); i++)
		if (call->arguments[i] &&
		    !value_as_int(call->run, call->arguments[i], INT_MIN, INT_MAX, &numbers[i]))
			return MISSING;

	int64_t start = call->arguments[1] ? numbers[0] : 0, step = numbers[2];
	int64_t stop = call->arguments[1] ? numbers[1] : numbers[0];

	if (step == 0)
		return MISSING;

	int64_t count = (stop - start + step + (step < 0 ? 1 : -1)) / step;
	size_t length = count < 0 ? 0 : (size_t)count;
	struct value *items = value_new_items(call->run, length);

	if (!items)
		return MISSING;
	for (size_t i = 0; i < length; i++)
		items[i] = value_number((double)(start + (int64_t)i * step));
	return value_list(items, length);
}

struct value filter_join(const struct call *call)
{
	struct run *run = call->run;
	struct value list = value_as_list(run, &call->input);
	const char *separator = call->arguments[0] ? print_plain(run, call->arguments[0]) : "";
	struct strbuf out = { 0 };

	if (list.kind != VALUE_LIST)
		return MISSING;
	for (size_t i = 0; i < list.count && out.length <= run->most_text; i++) {
		struct value item = value_item(run, &list, i);

		if (i)
			strbuf_puts(&out, separator);
		print_value(run, &item, &out);
	}
	return value_built(run, &out);
}

/* Ends the word at text, and returns the start of the next or NULL. */
static char *cut_word(char *text, const char *separator)
{
	char *end = separator ? strstr(text, separator) : strpbrk(text, SPACES);

	if (!end)
		return NULL;

	char *next = end + (separator ? strlen(separator) : strspn(end, SPACES));

	*end = '\0';
	return next;
}

struct value filter_split(const struct call *call)
{
	struct run *run = call->run;
	const char *whole = print_plain(run, &call->input);
	const char *separator = call->arguments[0] ? print_plain(run, call->arguments[0]) : NULL;

	if (separator && !*separator)
		return MISSING;

	struct value list = value_list(NULL, 0);
	char *text = run_keep(run, xstrdup(whole + (separator ? 0 : strspn(whole, SPACES))));

	while (text && (separator || *text) && list.kind == VALUE_LIST) {
		value_append(run, &list, value_text(text));
		text = cut_word(text, separator);
	}
	return list;
}

static struct value extreme(const struct call *call, enum operation beats)
{
	struct value best = MISSING;

	if (call->input.kind != VALUE_LIST)
		return MISSING;
	for (size_t i = 0; i < call->input.count; i++) {
		struct value item = value_item(call->run, &call->input, i);
		struct value wins = i ? compare(call->run, beats, item, best) : value_bool(true);

		if (wins.kind == VALUE_MISSING)
			return MISSING;
		if (wins.number != 0)
			best = item;
	}
	return best;
}

struct value filter_min(const struct call *call)
{
	return extreme(call, OP_LESS);
}

struct value filter_max(const struct call *call)
{
	return extreme(call, OP_GREATER);
}
