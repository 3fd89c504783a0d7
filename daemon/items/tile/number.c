/* A number with its decimals, and with its unit or currency. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "template/number.h"

enum { MAX_MEANT_DECIMALS = 4 }; /* more are the noise of a calculation, as in 21.299999 */

static const struct {
	char code[4], sign[4];
	int decimals;
} currencies[] = { { "EUR", "€", 2 }, { "GBP", "£", 2 }, { "JPY", "¥", 0 }, { "USD", "$", 2 } };

/* Two decimals, or three significant digits of a small number; without zeros at the end. */
static char *without_noise(double number)
{
	bool is_small = fabs(number) < 1 && fabs(number) >= 1e-6;
	char *digits =
		xasprintf("%.*f", is_small ? 2 - (int)floor(log10(fabs(number))) : 2, number);
	char *end = digits + strlen(digits);

	while (end[-1] == '0')
		end--;
	end[end[-1] == '.' ? -1 : 0] = '\0';
	return digits;
}

static int decimals_in(const char *spelling)
{
	const char *point = strchr(spelling, '.');

	return point ? (int)strspn(point + 1, "0123456789") : 0;
}

static char *digits_of(const struct description *description, int least_decimals, double number,
		       const char *spelling)
{
	if (description->has_precision)
		return xasprintf("%.*f", description->precision, number);
	if (decimals_in(spelling) < least_decimals ||
	    (least_decimals && decimals_in(spelling) > MAX_MEANT_DECIMALS))
		return xasprintf("%.*f", least_decimals, number);
	if (description->unit &&
	    (decimals_in(spelling) > MAX_MEANT_DECIMALS || strpbrk(spelling, "eE")))
		return without_noise(number);
	spelling += strspn(spelling, " \t\n");
	return xstrndup(spelling, strcspn(spelling, " \t\n"));
}

void number_value(const struct evaluation *evaluation, const struct description *description,
		  double number, const char *spelling, struct item_value *out)
{
	const char *unit = description->unit, *sign = NULL;
	bool is_money = name_is_among(description->device_class, "monetary");
	int least_decimals = is_money ? 2 : 0;

	if (name_is_among(description->device_class, "duration") &&
	    duration_value(number, unit, out))
		return;
	for (size_t i = 0; is_money && !sign && i < ARRAY_LEN(currencies); i++) {
		if (name_is_among(unit, currencies[i].code) ||
		    name_is_among(unit, currencies[i].sign)) {
			unit = sign = currencies[i].sign;
			least_decimals = currencies[i].decimals;
		}
	}

	char *digits = digits_of(description, least_decimals, number, spelling);
	const char *magnitude = digits + (*digits == '-');
	const char *minus = *digits == '-' && strpbrk(digits, "123456789") ? "-" : "";
	/* Languages with a decimal comma mostly write 9,50 €, and the others €9.50. */
	bool is_sign_first = sign && !evaluation->decimal_comma;
	char *point = strchr(digits, '.');

	if (point && evaluation->decimal_comma)
		*point = ',';
	out->text = xasprintf("%s%s%s", minus, is_sign_first ? sign : "", magnitude);
	out->unit = unit && !is_sign_first ? xstrdup(unit) : NULL;
	out->is_number = !is_sign_first;
	out->number = number;
	free(digits);
}
