/* Filters that turn text into other text. */
#include <limits.h>
#include <string.h>
#include <utf8proc.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "text/text.h"

/* Unicode looks past these to decide whether a sigma ends its word. */
#define WITHIN_WORD "'.:"

enum { SHARP_S = 0xdf, CAPITAL_SIGMA = 0x3a3, FINAL_SIGMA = 0x3c2 };

enum capitals { CAPITALS_NONE, CAPITALS_FIRST, CAPITALS_EACH_WORD, CAPITALS_ALL };
enum { AT_START = 1, AT_END = 2, BOTH_ENDS = AT_START | AT_END };

/* If a number still reads as one after the edit, it stays a number, and is shown like one. */
static struct value edited(const struct call *call, struct strbuf *text)
{
	struct value value = value_take_text(call->run, text);

	if (value.kind == VALUE_TEXT && call->input.kind == VALUE_NUMBER)
		value = value_number_or_text(value.text);
	value.as_text = call->input.as_text;
	value.is_padded = call->input.is_padded;
	return value;
}

/* Returns the length of the code point at text. */
static size_t decode(const char *text, int32_t *character)
{
	utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)text, -1, character);

	if (length > 0)
		return (size_t)length;
	*character = '?';
	return 1;
}

static bool has_case(int32_t character)
{
	return utf8proc_tolower(character) != utf8proc_toupper(character);
}

static bool letter_follows(const char *text)
{
	int32_t next;

	decode(text + strspn(text, WITHIN_WORD), &next);
	return has_case(next);
}

static struct value filter_case(const struct call *call)
{
	enum capitals capitals = call->variant;
	const char *text = print_plain(call->run, &call->input);
	struct strbuf out = { 0 };
	int32_t previous = 0, character;
	bool after_letter = false;

	for (; *text && out.length <= call->run->max_text; previous = character) {
		bool starts_word = previous < 0x80 && strchr(" \t\n-({[<", (int)previous);
		bool capital = capitals == CAPITALS_ALL ||
			       (capitals == CAPITALS_FIRST && !previous) ||
			       (capitals == CAPITALS_EACH_WORD && starts_word);

		text += decode(text, &character);
		if (capital && character == SHARP_S)
			strbuf_puts(&out, capitals == CAPITALS_FIRST ? "Ss" : "SS");
		else if (capital)
			strbuf_put_utf8(&out, (uint32_t)utf8proc_toupper(character));
		else if (character == CAPITAL_SIGMA && after_letter && !letter_follows(text))
			strbuf_put_utf8(&out, FINAL_SIGMA);
		else
			strbuf_put_utf8(&out, (uint32_t)utf8proc_tolower(character));
		if (character >= 0x80 || !strchr(WITHIN_WORD, (int)character))
			after_letter = has_case(character);
	}
	return edited(call, &out);
}

struct value value_in_lower_case(struct run *run, struct value text)
{
	return filter_case(&(struct call){ .run = run, .input = text, .variant = CAPITALS_NONE });
}

static struct value filter_strip(const struct call *call)
{
	const char *text = print_plain(call->run, &call->input);
	const char *unwanted =
		call->arguments[0] ? print_plain(call->run, call->arguments[0]) : " \t\n\u00a0";
	size_t unwanted_length = strlen(unwanted);
	const char *start = call->variant & AT_START ? NULL : text, *end = text;
	struct strbuf out = { 0 };

	/* Both may come from payloads, and the work is their product. */
	if (unwanted_length > MAX_TEXT_CHARACTERS ||
	    !run_spend_on_text(call->run, strlen(text) * (1 + unwanted_length / 64)))
		return MISSING;
	while (*text) {
		int32_t character;
		size_t length = decode(text, &character);

		if (!memmem(unwanted, unwanted_length, text, length)) {
			start = start ? start : text;
			end = text + length;
		}
		text += length;
	}
	if (start)
		strbuf_add(&out, start, (size_t)((call->variant & AT_END ? end : text) - start));
	return edited(call, &out);
}

/* As in Jinja, text that is only a little too long stays whole. */
static struct value filter_truncate(const struct call *call)
{
	struct run *run = call->run;
	const char *text = print_plain(run, &call->input), *mark = call_text(call, 2, "...");
	int length = 255, leeway = 5, marked = (int)text_count(mark);
	struct strbuf out = { 0 };

	if (!call_int(call, 0, 0, INT_MAX, &length) || !call_int(call, 3, 0, INT_MAX, &leeway) ||
	    length < marked)
		return MISSING;
	if (text_count(text) <= (size_t)length + (size_t)leeway)
		return call->input;

	size_t kept = text_prefix_bytes(text, (size_t)(length - marked));
	const char *space = call_flag(call, 1) ? NULL : memrchr(text, ' ', kept);

	strbuf_add(&out, text, space ? (size_t)(space - text) : kept);
	strbuf_puts(&out, mark);
	return value_take_text(run, &out);
}

/* The argument is one text, or a list of which any will do. */
static struct value filter_has_affix(const struct call *call)
{
	struct run *run = call->run;
	const char *text = call_searched_text(call);
	struct value affixes = call->arguments[0]->kind == VALUE_LIST
				       ? *call->arguments[0]
				       : value_list(call->arguments[0], 1);
	size_t length = strlen(text);

	for (size_t i = 0; i < affixes.count; i++) {
		struct value item = value_item(run, &affixes, i);

		if (item.kind == VALUE_MISSING)
			return MISSING;

		const char *affix = print_plain(run, &item);
		size_t size = strlen(affix), start = call->variant == AT_END ? length - size : 0;

		if (size <= length && memcmp(text + start, affix, size) == 0)
			return value_bool(true);
	}
	return value_bool(false);
}

static struct value filter_find(const struct call *call)
{
	const char *text = print_plain(call->run, &call->input);
	const char *found = strstr(text, print_plain(call->run, call->arguments[0]));

	if (!found)
		return value_number(-1);
	return value_number(
		(double)text_count(run_own(call->run, xstrndup(text, (size_t)(found - text)))));
}

static struct value filter_replace(const struct call *call)
{
	const char *text = call_searched_text(call);
	const char *old = print_plain(call->run, call->arguments[0]);
	const char *new = print_plain(call->run, call->arguments[1]);
	size_t old_length = strlen(old);
	struct strbuf out = { 0 };
	int count = -1;

	if (!call_int(call, 2, -1, INT_MAX, &count))
		return MISSING;
	for (; count != 0 && out.length <= call->run->max_text; count--) {
		const char *found = strstr(text, old);
		int32_t character;

		if (!found)
			break;
		strbuf_add(&out, text, (size_t)(found - text));
		strbuf_puts(&out, new);
		text = found + old_length;
		if (!*text)
			break;
		if (!old_length) {
			/* Empty text is found before each character, and at the end. */
			text += decode(text, &character);
			strbuf_add(&out, found, (size_t)(text - found));
		}
	}
	strbuf_puts(&out, text);
	return edited(call, &out);
}

/* The result is text, so that it keeps its zeros, and `+` joins it to other text. */
static struct value filter_zfill(const struct call *call)
{
	const char *text = print_plain(call->run, &call->input);
	size_t sign = *text == '-' || *text == '+';
	struct strbuf out = { 0 };
	int width;

	if (!value_as_int(call->run, call->arguments[0], -MAX_FIELD_CELLS, MAX_FIELD_CELLS, &width))
		return MISSING;
	strbuf_add(&out, text, sign);
	for (int count = (int)text_count(text); count < width; count++)
		strbuf_putc(&out, '0');
	strbuf_puts(&out, text + sign);

	struct value value = value_take_text(call->run, &out);

	value.as_text = true;
	return value;
}

static struct value filter_string(const struct call *call)
{
	struct value value = value_text(print_plain(call->run, &call->input));

	if (call->input.kind == VALUE_NUMBER) {
		value.kind = VALUE_NUMBER;
		value.number = call->input.number;
	}
	value.as_text = true;
	value.joins = call->input.joins;
	value.is_padded = call->input.is_padded;
	return value;
}

static const struct filter rows[] = {
	{ "upper", "", 0, AS_FILTER | AS_METHOD, WORKS_ON_TEXT, CAPITALS_ALL, filter_case },
	{ "lower", "", 0, AS_FILTER | AS_METHOD, WORKS_ON_TEXT, CAPITALS_NONE, filter_case },
	{ "title", "", 0, AS_FILTER | AS_METHOD, WORKS_ON_TEXT, CAPITALS_EACH_WORD, filter_case },
	{ "capitalize", "", 0, AS_FILTER | AS_METHOD, WORKS_ON_TEXT, CAPITALS_FIRST, filter_case },
	{ "trim", "chars", 0, AS_FILTER, WORKS_ON_TEXT, BOTH_ENDS, filter_strip },
	{ "strip", "chars", 0, AS_METHOD, WORKS_ON_TEXT, BOTH_ENDS, filter_strip },
	{ "lstrip", "chars", 0, AS_METHOD, WORKS_ON_TEXT, AT_START, filter_strip },
	{ "rstrip", "chars", 0, AS_METHOD, WORKS_ON_TEXT, AT_END, filter_strip },
	{ "truncate", "length, killwords, end, leeway", 0, AS_FILTER, WORKS_ON_TEXT, 0,
	  filter_truncate },
	{ "startswith", "prefix", 1, AS_FILTER | AS_METHOD | AS_TEST, WORKS_ON_TEXT, AT_START,
	  filter_has_affix },
	{ "endswith", "suffix", 1, AS_FILTER | AS_METHOD | AS_TEST, WORKS_ON_TEXT, AT_END,
	  filter_has_affix },
	{ "find", "sub", 1, AS_METHOD, 0, 0, filter_find },
	{ "replace", "old, new, count", 2, AS_FILTER | AS_METHOD, WORKS_ON_TEXT, 0,
	  filter_replace },
	{ "zfill", "width", 1, AS_METHOD, 0, 0, filter_zfill },
	{ "string", "", 0, AS_FILTER, WORKS_ON_TEXT, 0, filter_string },
};

const struct filter_table text_filters = { rows, ARRAY_LEN(rows) };
