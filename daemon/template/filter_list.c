/* Filters that make or read lists. */
#include <string.h>

#include "proto/base/alloc.h"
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
	if (input->kind == VALUE_LIST || input->kind == VALUE_OBJECT)
		return value_number((double)input->count);
	return MISSING;
}

static void join_characters(const char *text, const char *separator, struct strbuf *out)
{
	for (const char *at = text; *at && out->length <= MAX_BUILT_TEXT_BYTES; at++) {
		if (at != text && ((unsigned char)*at & 0xc0) != 0x80)
			strbuf_puts(out, separator);
		strbuf_putc(out, *at);
	}
}

struct value filter_join(const struct call *call)
{
	const struct value *input = &call->input;
	const char *separator =
		call->arguments[0] ? print_plain(call->run, call->arguments[0]) : "";
	struct strbuf out = { 0 };

	if (input->text)
		join_characters(input->text, separator, &out);
	else if (input->kind != VALUE_LIST && input->kind != VALUE_OBJECT)
		return MISSING;
	for (size_t i = 0; i < input->count && out.length <= MAX_BUILT_TEXT_BYTES; i++) {
		struct value item = input->kind == VALUE_LIST ? value_item(call->run, input, i)
							      : value_text(input->members[i].key);

		if (i)
			strbuf_puts(&out, separator);
		print_value(call->run, &item, &out);
	}
	return value_built(call->run, &out);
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

	if ((separator && !*separator) || strlen(whole) > MAX_BUILT_TEXT_BYTES)
		return MISSING;

	struct value *items = run_keep(run, xcalloc(MAX_BUILT_ITEMS, sizeof *items));
	char *text = run_keep(run, xstrdup(whole + (separator ? 0 : strspn(whole, SPACES))));
	size_t count = 0;

	while (text && (separator || *text)) {
		if (count == MAX_BUILT_ITEMS)
			return MISSING;
		items[count++] = value_text(text);
		text = cut_word(text, separator);
	}
	return value_list(items, count);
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
