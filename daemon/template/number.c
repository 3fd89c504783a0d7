#include "template/number.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

static size_t count_digits(const char *text)
{
	return strspn(text, "0123456789");
}

static const char *skip_sign(const char *text)
{
	return text + (*text == '-' || *text == '+');
}

size_t number_length(const char *text)
{
	const char *end = skip_sign(text);
	size_t whole = count_digits(end);

	end += whole;
	if (*end == '.' && count_digits(end + 1))
		end += 1 + count_digits(end + 1);
	else if (!whole)
		return 0;
	if (*end == 'e' || *end == 'E') {
		const char *exponent = skip_sign(end + 1);

		if (count_digits(exponent))
			end = exponent + count_digits(exponent);
	}
	return (size_t)(end - text);
}

bool number_read(const char *text, double *out)
{
	const char *start = text + strspn(text, " ");
	const char *end = start + number_length(start);

	if (end == start || end[strspn(end, " ")])
		return false;

	double number = strtod(start, NULL);

	if (!isfinite(number))
		return false;
	*out = number;
	return true;
}

void number_print(struct strbuf *out, double number)
{
	if (number == 0)
		strbuf_putc(out, '0');
	else if (number_is_whole(number) || fabs(number) >= 1e11)
		strbuf_printf(out, "%.0f", number);
	else
		strbuf_printf(out, "%.12g", number);
}

/* printf() is slow in a loop that rounds, and only a near tie needs its exactness. */
char *number_with_decimals(double number, int decimals)
{
	static const double scales[] = { 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6 };
	double scaled = decimals < (int)ARRAY_LEN(scales) ? fabs(number) * scales[decimals] : NAN;
	char text[16] = { 0 }, *start = text + sizeof text - 1;

	if (!(scaled < 1e12) || fabs(scaled - floor(scaled) - 0.5) < 1e-3)
		return xasprintf("%.*f", decimals, number);
	for (uint64_t rest = (uint64_t)llround(scaled); rest || decimals >= 0; rest /= 10) {
		*--start = (char)('0' + rest % 10);
		if (--decimals == 0)
			*--start = '.';
	}
	if (signbit(number))
		*--start = '-';
	return xstrdup(start);
}

bool number_is_whole(double number)
{
	return number == floor(number);
}
