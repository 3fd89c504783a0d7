/* Python's two ways to format: with % and with braces. A format may come from a payload, so
 * printf() never sees it. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/filters/filters.h"
#include "template/time/dates.h"
#include "text/text.h"

/* How to write one value, such as %5.1f or {:>5.1f}. */
struct format_spec {
	char fill[5];  /* one character */
	char align;    /* <, >, ^, or = to fill between the sign and the digits */
	char sign;     /* + or a space before what is not negative, or 0 */
	char grouping; /* between thousands, or 0 */
	bool alternate;
	int width;
	int precision; /* or -1 */
	char letter;   /* as for printf, or b for binary, % for percent, and 0 for as it prints */
};

/* Reads digits, and stops counting just past the most that a row could hold. */
static int read_count(const char **format)
{
	int count = 0;

	for (; isdigit((unsigned char)**format); ++*format)
		count = count > MAX_BUILT_TEXT_BYTES ? count : 10 * count + (**format - '0');
	return count;
}

static void repeat(const char *fill, int count, struct strbuf *out)
{
	for (int i = 0; i < count; i++)
		strbuf_puts(out, fill);
}

static void put_aligned(struct run *run, const struct format_spec *spec, const char *prefix,
			const char *text, struct strbuf *out)
{
	int spare = spec->width - (int)(strlen(prefix) + text_count(text));
	char align = spec->align;

	run_spend(run, 4 + ((size_t)spec->width + strlen(text)) / 4);
	repeat(spec->fill, align == '>' ? spare : align == '^' ? spare / 2 : 0, out);
	strbuf_puts(out, prefix);
	repeat(spec->fill, align == '=' ? spare : 0, out);
	strbuf_puts(out, text);
	repeat(spec->fill, align == '<' ? spare : align == '^' ? spare - spare / 2 : 0, out);
}

static void put_text(struct run *run, const struct format_spec *spec, const struct value *value,
		     struct strbuf *out)
{
	AUTO(strbuf) text = { 0 };

	print_value(run, value, &text);
	if (text.data && spec->precision >= 0)
		text.data[text_prefix_bytes(text.data, (size_t)spec->precision)] = '\0';
	put_aligned(run, spec, "", strbuf_text(&text), out);
}

static char *binary_digits(uint64_t number)
{
	struct strbuf digits = { 0 };

	for (int bit = 63; bit >= 0; bit--)
		if (number >> bit || !bit)
			strbuf_putc(&digits, number >> bit & 1 ? '1' : '0');
	return strbuf_take(&digits);
}

/* Lower-case digits for the caller to free, or NULL if the number is too large for its base. */
static char *unsigned_digits(const struct format_spec *spec, double size)
{
	int decimals = spec->precision < 0 ? 6 : spec->precision;
	int least = spec->precision < 1 ? 1 : spec->precision;

	switch (tolower((unsigned char)spec->letter)) {
	case 'f':
		return xasprintf(spec->alternate ? "%#.*f" : "%.*f", decimals, size);
	case '%':
		return isfinite(size * 100) ? xasprintf("%.*f%%", decimals, size * 100) : NULL;
	case 'e':
		return xasprintf(spec->alternate ? "%#.*e" : "%.*e", decimals, size);
	case 'g':
		return xasprintf(spec->alternate ? "%#.*g" : "%.*g", decimals, size);
	case 'x':
		return size < 0x1p64 ? xasprintf("%.*" PRIx64, least, (uint64_t)size) : NULL;
	case 'o':
		return size < 0x1p64 ? xasprintf("%.*" PRIo64, least, (uint64_t)size) : NULL;
	case 'b':
		return size < 0x1p64 ? binary_digits((uint64_t)size) : NULL;
	default:
		return xasprintf("%0*.0f", least, trunc(size));
	}
}

/* With a decimal comma, thousands are parted by points. */
static void put_grouped(const struct run *run, char mark, const char *digits, struct strbuf *out)
{
	size_t whole = mark ? strspn(digits, "0123456789") : 0;

	for (; whole > 3; whole--) {
		strbuf_putc(out, *digits++);
		if (whole % 3 == 1)
			strbuf_putc(out, (char)(mark == ',' && run->decimal_comma ? '.' : mark));
	}
	print_digits(run, digits, out);
}

static char *digits_for(struct run *run, const struct format_spec *spec, const struct value *value,
			double number)
{
	if (spec->letter)
		return unsigned_digits(spec, fabs(number));

	const char *shown = print_plain(run, value), *sign = shown + strspn(shown, " ");

	if (*sign == '-' || spec->sign)
		shown = sign + (*sign == '-' || *sign == '+');
	return xstrdup(shown);
}

/* Appends the value; false if it does not suit the letter. */
static bool put_value(struct run *run, const struct format_spec *spec, const struct value *value,
		      struct strbuf *out)
{
	AUTO(strbuf) prefix = { 0 }, grouped = { 0 };
	double number;

	if (spec->letter == 's') {
		put_text(run, spec, value, out);
		return true;
	}

	AUTO_FREE char *digits =
		value_as_number(run, value, &number) ? digits_for(run, spec, value, number) : NULL;

	if (!digits)
		return false;
	for (char *at = digits; *at && isupper((unsigned char)spec->letter); at++)
		*at = (char)toupper((unsigned char)*at);
	if (number < 0 && digits[strspn(digits, "0.%")])
		strbuf_putc(&prefix, '-');
	else if (spec->sign)
		strbuf_putc(&prefix, spec->sign);
	if (spec->alternate && spec->letter && strchr("xXob", spec->letter))
		strbuf_printf(&prefix, "0%c", spec->letter);
	put_grouped(run, spec->grouping, digits, &grouped);
	put_aligned(run, spec, strbuf_text(&prefix), strbuf_text(&grouped), out);
	return true;
}

static void read_precision(const char **format, struct format_spec *out)
{
	out->precision = -1;
	if (**format == '.') {
		++*format;
		out->precision = read_count(format);
	}
}

/* Reads what follows a "%". */
static bool read_percent(const char **format, struct format_spec *out)
{
	size_t length = strspn(*format, "-0+ #");
	const char *flags = *format;

	*out = (struct format_spec){ .fill = " ",
				     .align = '>',
				     .alternate = memchr(flags, '#', length) };
	*format += length;
	out->width = read_count(format);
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
static bool put_by_percent(const struct call *call, struct strbuf *out)
{
	const char *format = print_plain(call->run, &call->input);
	size_t used = 0;

	while (*format && out->length <= call->run->max_text) {
		struct format_spec spec;
		char byte = *format++;

		if (byte != '%' || *format == '%') {
			strbuf_putc(out, byte);
			format += byte == '%';
		} else if (!read_percent(&format, &spec) || used == MAX_FILTER_ARGUMENTS ||
			   !call->arguments[used] ||
			   !put_value(call->run, &spec, call->arguments[used++], out)) {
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
static bool read_specification(const char *text, const struct value *value, struct format_spec *out)
{
	size_t fill = utf8_sequence_length(text, strlen(text));
	bool has_fill = fill && text[fill] && strchr("<>^=", text[fill]);

	*out = (struct format_spec){ .fill = " " };
	if (has_fill) {
		memcpy(out->fill, text, fill);
		text += fill;
	}
	out->align = take_one_of(&text, "<>^=");
	out->sign = take_one_of(&text, "+ ");
	take_one_of(&text, "-");
	out->alternate = take_one_of(&text, "#");

	bool zeros = take_one_of(&text, "0");

	out->width = read_count(&text);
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
	struct format_spec spec;

	if (!value)
		return false;
	if (text && *text && value_is_temporal(value)) {
		struct value date = date_format(call->run, date_of(call->run, value), text);

		strbuf_puts(out, date.text ? date.text : "");
		return date.text;
	}
	return read_specification(text ? text : "", value, &spec) &&
	       put_value(call->run, &spec, value, out);
}

static bool put_by_braces(const struct call *call, struct strbuf *out)
{
	const char *format = print_plain(call->run, &call->input);
	size_t next = 0;

	while (*format && out->length <= call->run->max_text && !run_is_spent(call->run)) {
		char byte = *format++;
		bool is_brace = byte == '{' || byte == '}';

		if (!is_brace || *format == byte) {
			strbuf_putc(out, byte);
			format += is_brace;
			continue;
		}

		size_t length = strcspn(format, "{}");

		if (byte == '}' || format[length] != '}' ||
		    !put_field(call, run_own(call->run, xstrndup(format, length)), &next, out))
			return false;
		format += length + 1;
	}
	return true;
}

struct value filter_format(const struct call *call)
{
	AUTO(strbuf) out = { 0 };

	return put_by_percent(call, &out) ? value_take_text(call->run, &out) : MISSING;
}

static struct value method_format(const struct call *call)
{
	AUTO(strbuf) out = { 0 };

	return put_by_braces(call, &out) ? value_take_text(call->run, &out) : MISSING;
}

static const struct filter rows[] = {
	{ "format", "...", 0, AS_FILTER, 0, 0, filter_format },
	{ "format", "...", 0, AS_METHOD, TAKES_KEYWORDS, 0, method_format },
};

const struct filter_table format_filters = { rows, ARRAY_LEN(rows) };
