#include "template/conversion.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/print.h"
#include "text/text.h"

int conversion_read_count(const char **format)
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

static void put_aligned(struct run *run, const struct conversion *conversion, const char *prefix,
			const char *text, struct strbuf *out)
{
	int spare = conversion->width - (int)(strlen(prefix) + text_count(text));
	char align = conversion->align;

	run_spend(run, 4 + ((size_t)conversion->width + strlen(text)) / 4);
	repeat(conversion->fill, align == '>' ? spare : align == '^' ? spare / 2 : 0, out);
	strbuf_puts(out, prefix);
	repeat(conversion->fill, align == '=' ? spare : 0, out);
	strbuf_puts(out, text);
	repeat(conversion->fill, align == '<' ? spare : align == '^' ? spare - spare / 2 : 0, out);
}

static void put_text(struct run *run, const struct conversion *conversion,
		     const struct value *value, struct strbuf *out)
{
	struct strbuf shown = { 0 };

	print_value(run, value, &shown);

	char *text = strbuf_take(&shown);

	if (conversion->precision >= 0)
		text[text_prefix_bytes(text, (size_t)conversion->precision)] = '\0';
	put_aligned(run, conversion, "", text, out);
	free(text);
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
static char *unsigned_digits(const struct conversion *conversion, double size)
{
	int decimals = conversion->precision < 0 ? 6 : conversion->precision;
	int least = conversion->precision < 1 ? 1 : conversion->precision;

	switch (tolower((unsigned char)conversion->letter)) {
	case 'f':
		return xasprintf(conversion->alternate ? "%#.*f" : "%.*f", decimals, size);
	case '%':
		return isfinite(size * 100) ? xasprintf("%.*f%%", decimals, size * 100) : NULL;
	case 'e':
		return xasprintf(conversion->alternate ? "%#.*e" : "%.*e", decimals, size);
	case 'g':
		return xasprintf(conversion->alternate ? "%#.*g" : "%.*g", decimals, size);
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

static char *digits_for(struct run *run, const struct conversion *conversion,
			const struct value *value, double number)
{
	if (conversion->letter)
		return unsigned_digits(conversion, fabs(number));

	const char *shown = print_plain(run, value), *sign = shown + strspn(shown, " ");

	if (*sign == '-' || conversion->sign)
		shown = sign + (*sign == '-' || *sign == '+');
	return xstrdup(shown);
}

bool conversion_put(struct run *run, const struct conversion *conversion, const struct value *value,
		    struct strbuf *out)
{
	struct strbuf prefix = { 0 }, grouped = { 0 };
	double number;

	if (conversion->letter == 's') {
		put_text(run, conversion, value, out);
		return true;
	}

	char *digits = value_as_number(run, value, &number)
			       ? digits_for(run, conversion, value, number)
			       : NULL;

	if (!digits)
		return false;
	for (char *at = digits; *at && isupper((unsigned char)conversion->letter); at++)
		*at = (char)toupper((unsigned char)*at);
	if (number < 0 && digits[strspn(digits, "0.%")])
		strbuf_putc(&prefix, '-');
	else if (conversion->sign)
		strbuf_putc(&prefix, conversion->sign);
	if (conversion->alternate && conversion->letter && strchr("xXob", conversion->letter))
		strbuf_printf(&prefix, "0%c", conversion->letter);
	put_grouped(run, conversion->grouping, digits, &grouped);
	put_aligned(run, conversion, strbuf_text(&prefix), strbuf_text(&grouped), out);
	strbuf_free(&grouped);
	strbuf_free(&prefix);
	free(digits);
	return true;
}
