/* Python's two ways to format: with % and with braces. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/conversion.h"
#include "template/dates.h"
#include "template/filters.h"
#include "template/print.h"

static void read_precision(const char **format, struct conversion *out)
{
	out->precision = -1;
	if (**format == '.') {
		++*format;
		out->precision = conversion_read_count(format);
	}
}

/* Reads what follows a "%". */
static bool read_percent(const char **format, struct conversion *out)
{
	size_t length = strspn(*format, "-0+ #");
	const char *flags = *format;

	*out = (struct conversion){ .fill = " ",
				    .align = '>',
				    .alternate = memchr(flags, '#', length) };
	*format += length;
	out->width = conversion_read_count(format);
	read_precision(format, out);
	*format += **format == 'l';
	out->letter = *(*format)++;
	if (memchr(flags, '+', length))
		out->sign = '+';
	else if (memchr(flags, ' ', length))
		out->sign = ' ';
	if (memchr(flags, '-', length)) {
		out->align = '<';
	} else if (memchr(flags, '0', length) && out->letter != 's') {
		out->align = '=';
		out->fill[0] = '0';
	}
	return out->letter && strchr("sdiuxXofFeEgG", out->letter);
}

/* Fails unless the format and the arguments suit each other. */
static bool put_by_percent(const struct call *call, const char *format, struct strbuf *out)
{
	size_t used = 0;

	while (*format && out->length <= call->run->most_text) {
		struct conversion conversion;
		char byte = *format++;

		if (byte != '%' || *format == '%') {
			strbuf_putc(out, byte);
			format += byte == '%';
		} else if (!read_percent(&format, &conversion) || used == MAX_FILTER_ARGUMENTS ||
			   !call->arguments[used] ||
			   !conversion_put(call->run, &conversion, call->arguments[used++], out)) {
			return false;
		}
	}
	return used == MAX_FILTER_ARGUMENTS || !call->arguments[used];
}

/* Takes the next character if it is one of those; otherwise gives 0. */
static char take_one_of(const char **text, const char *characters)
{
	if (!**text || !strchr(characters, **text))
		return '\0';
	return *(*text)++;
}

/* [[fill]align][sign][#][0][width][,][.precision][letter], all of it. */
static bool read_specification(const char *text, const struct value *value, struct conversion *out)
{
	size_t fill = utf8_sequence_length(text, strlen(text));
	bool has_fill = fill && text[fill] && strchr("<>^=", text[fill]);

	*out = (struct conversion){ .fill = " " };
	if (has_fill) {
		memcpy(out->fill, text, fill);
		text += fill;
	}
	out->align = take_one_of(&text, "<>^=");
	out->sign = take_one_of(&text, "+ ");
	take_one_of(&text, "-");
	out->alternate = take_one_of(&text, "#");

	bool zeros = take_one_of(&text, "0");

	out->width = conversion_read_count(&text);
	out->grouping = take_one_of(&text, ",_");
	read_precision(&text, out);
	out->letter = take_one_of(&text, "sdnbxXofFeEgG%");
	if (!out->letter && (value->kind != VALUE_NUMBER || value->as_text))
		out->letter = 's';
	else if (!out->letter && out->precision >= 0)
		out->letter = 'g';
	if (zeros && !has_fill)
		out->fill[0] = '0';
	if (!out->align)
		out->align = (char)(out->letter == 's' ? '<' : zeros ? '=' : '>');
	return !*text;
}

/* The argument for a field that is empty, a number or a name; NULL if there is none. */
static const struct value *find_argument(const struct call *call, const char *field, size_t *next)
{
	size_t position = *field ? MAX_FILTER_ARGUMENTS : (*next)++;

	if (isdigit((unsigned char)*field) && !field[strspn(field, "0123456789")])
		position = strtoul(field, NULL, 10);
	if (position < MAX_FILTER_ARGUMENTS)
		return call->keywords[position] ? NULL : call->arguments[position];
	for (size_t i = 0; i < MAX_FILTER_ARGUMENTS; i++)
		if (call->keywords[i] && strcmp(call->keywords[i], field) == 0)
			return call->arguments[i];
	return NULL;
}

/* Takes what is between the braces, and may change it. */
static bool put_field(const struct call *call, char *text, size_t *next, struct strbuf *out)
{
	const struct value *value = find_argument(call, strsep(&text, ":"), next);
	struct conversion conversion;

	if (!value)
		return false;
	if (text && *text && value_is_temporal(value)) {
		struct value date = date_format(call->run, date_of(call->run, value), text);

		strbuf_puts(out, date.text ? date.text : "");
		return date.text;
	}
	return read_specification(text ? text : "", value, &conversion) &&
	       conversion_put(call->run, &conversion, value, out);
}

static bool put_by_braces(const struct call *call, const char *format, struct strbuf *out)
{
	size_t next = 0;

	while (*format && out->length <= call->run->most_text && !run_is_spent(call->run)) {
		char byte = *format++;
		bool is_brace = byte == '{' || byte == '}';

		if (!is_brace || *format == byte) {
			strbuf_putc(out, byte);
			format += is_brace;
			continue;
		}

		size_t length = strcspn(format, "{}");

		if (byte == '}' || format[length] != '}' ||
		    !put_field(call, run_keep(call->run, xstrndup(format, length)), &next, out))
			return false;
		format += length + 1;
	}
	return true;
}

static struct value format_with(bool (*put)(const struct call *, const char *, struct strbuf *),
				const struct call *call)
{
	struct strbuf out = { 0 };

	if (put(call, print_plain(call->run, &call->input), &out))
		return value_built(call->run, &out);
	strbuf_free(&out);
	return MISSING;
}

struct value filter_format(const struct call *call)
{
	return format_with(put_by_percent, call);
}

static struct value method_format(const struct call *call)
{
	return format_with(put_by_braces, call);
}

static const struct filter rows[] = {
	{ "format", "...", 0, AS_FILTER, 0, filter_format },
	{ "format", "...", 0, AS_METHOD, TAKES_KEYWORDS, method_format },
};

const struct filter_table format_filters = { rows, ARRAY_LEN(rows) };
