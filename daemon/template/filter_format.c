/* Python's % formatting. The format may come from a payload, so printf never sees it. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters.h"
#include "template/print.h"
#include "text/text.h"

struct conversion {
	bool left, zeros, plus, space, alternate;
	int width;
	int precision; /* or -1 */
	char letter;
};

/* Stops counting just past the most that could be built. */
static int read_count(const char **format)
{
	int count = 0;

	for (; isdigit((unsigned char)**format); ++*format)
		count = count > MAX_BUILT_TEXT_BYTES ? count : 10 * count + (**format - '0');
	return count;
}

/* Reads what follows a "%". */
static bool read_conversion(const char **format, struct conversion *out)
{
	size_t flags = strspn(*format, "-0+ #");

	*out = (struct conversion){ .left = memchr(*format, '-', flags),
				    .zeros = memchr(*format, '0', flags),
				    .plus = memchr(*format, '+', flags),
				    .space = memchr(*format, ' ', flags),
				    .alternate = memchr(*format, '#', flags),
				    .precision = -1 };
	*format += flags;
	out->width = read_count(format);
	if (**format == '.') {
		++*format;
		out->precision = read_count(format);
	}
	*format += **format == 'l';
	out->letter = *(*format)++;
	return out->letter && strchr("sdiuxXofFeEgG", out->letter);
}

static void repeat(char byte, int count, struct strbuf *out)
{
	for (int i = 0; i < count; i++)
		strbuf_putc(out, byte);
}

static void put_text(struct run *run, const struct conversion *conversion,
		     const struct value *value, struct strbuf *out)
{
	struct strbuf shown = { 0 };

	print_value(run, value, &shown);

	char *text = strbuf_take(&shown);

	if (conversion->precision >= 0)
		text[text_prefix_bytes(text, (size_t)conversion->precision)] = '\0';

	int spare = conversion->width - (int)text_count(text);

	repeat(' ', conversion->left ? 0 : spare, out);
	strbuf_puts(out, text);
	repeat(' ', conversion->left ? spare : 0, out);
	free(text);
}

/* Lower-case digits for the caller to free, or NULL if the number is too large for its base. */
static char *unsigned_digits(const struct conversion *conversion, double size)
{
	int decimals = conversion->precision < 0 ? 6 : conversion->precision;
	int least = conversion->precision < 1 ? 1 : conversion->precision;

	switch (tolower((unsigned char)conversion->letter)) {
	case 'f':
		return xasprintf(conversion->alternate ? "%#.*f" : "%.*f", decimals, size);
	case 'e':
		return xasprintf(conversion->alternate ? "%#.*e" : "%.*e", decimals, size);
	case 'g':
		return xasprintf(conversion->alternate ? "%#.*g" : "%.*g", decimals, size);
	case 'x':
		return size < 0x1p64 ? xasprintf("%.*" PRIx64, least, (uint64_t)size) : NULL;
	case 'o':
		return size < 0x1p64 ? xasprintf("%.*" PRIo64, least, (uint64_t)size) : NULL;
	default:
		return xasprintf("%0*.0f", least, trunc(size));
	}
}

static void put_prefix(const struct conversion *conversion, bool negative, struct strbuf *out)
{
	if (negative)
		strbuf_putc(out, '-');
	else if (conversion->plus || conversion->space)
		strbuf_putc(out, conversion->plus ? '+' : ' ');
	if (conversion->alternate && strchr("xXo", conversion->letter))
		strbuf_printf(out, "0%c", conversion->letter);
}

static bool put_number(struct run *run, const struct conversion *conversion,
		       const struct value *value, struct strbuf *out)
{
	double number;
	char *digits = value_as_number(run, value, &number)
			       ? unsigned_digits(conversion, fabs(number))
			       : NULL;
	struct strbuf prefix = { 0 };

	if (!digits)
		return false;
	for (char *at = digits; *at && isupper((unsigned char)conversion->letter); at++)
		*at = (char)toupper((unsigned char)*at);
	put_prefix(conversion, number < 0 && digits[strspn(digits, "0.")], &prefix);

	int spare = conversion->width - (int)(prefix.length + strlen(digits));

	repeat(' ', conversion->left || conversion->zeros ? 0 : spare, out);
	strbuf_puts(out, strbuf_text(&prefix));
	repeat('0', !conversion->left && conversion->zeros ? spare : 0, out);
	print_digits(run, digits, out);
	repeat(' ', conversion->left ? spare : 0, out);
	strbuf_free(&prefix);
	free(digits);
	return true;
}

/* Fails unless the format and the arguments suit each other. */
static bool put_all(const struct call *call, const char *format, struct strbuf *out)
{
	size_t used = 0;

	while (*format && out->length <= call->run->most_text) {
		struct conversion conversion;
		char byte = *format++;

		if (byte != '%' || *format == '%') {
			strbuf_putc(out, byte);
			format += byte == '%';
			continue;
		}
		if (!read_conversion(&format, &conversion) || used == MAX_FILTER_ARGUMENTS ||
		    !call->arguments[used])
			return false;
		if (conversion.letter == 's')
			put_text(call->run, &conversion, call->arguments[used++], out);
		else if (!put_number(call->run, &conversion, call->arguments[used++], out))
			return false;
	}
	return used == MAX_FILTER_ARGUMENTS || !call->arguments[used];
}

struct value filter_format(const struct call *call)
{
	struct strbuf out = { 0 };

	if (put_all(call, print_plain(call->run, &call->input), &out))
		return value_built(call->run, &out);
	strbuf_free(&out);
	return MISSING;
}
