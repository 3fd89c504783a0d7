/* Filters that convert, round and work on numbers. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/number.h"
#include "template/time/dates.h"

enum { MAX_DECIMALS = 100 };

static struct value with_decimals(struct run *run, double number, int decimals)
{
	if (!isfinite(number))
		return MISSING;

	const char *digits = run_own(run, number_with_decimals(number, decimals));
	struct value value = { VALUE_NUMBER, .number = strtod(digits, NULL), .text = digits };

	run_spend(run, strlen(digits) / 2);
	value.text += value.number == 0 && *digits == '-';
	value.is_padded = decimals > 1;
	return value;
}

static void expire_rounded(struct run *run, const struct value *input, bool to_nearest,
			   int precision)
{
	if (input->slope == 0)
		return;

	double step = pow(10, -precision);

	/* A tie may round either way, so its next tick can change the result. */
	if (to_nearest && fmod(fabs(input->number), step) != step / 2)
		value_changes_every(run, input, step, step / 2);
	else
		value_snapshot(run, *input);
}

static struct value filter_round(const struct call *call)
{
	struct run *run = call->run;
	const char *method = call->arguments[1] ? print_plain(run, call->arguments[1]) : "common";
	bool common = strcasecmp(method, "common") == 0;
	int precision = 0;
	double number;

	if (!value_as_number(run, &call->input, &number) ||
	    !call_int(call, 0, -MAX_DECIMALS, MAX_DECIMALS, &precision))
		return MISSING;

	expire_rounded(run, &call->input, common, precision);
	if (common && precision >= 0)
		return with_decimals(run, number, precision);

	double scale = pow(10, precision), step = pow(10, -precision);

	if (common)
		return with_decimals(run, nearbyint(number / step) * step, 0);
	if (strcasecmp(method, "half") == 0)
		return with_decimals(run, nearbyint(number * 2) / 2, precision < 1 ? 1 : precision);
	if (strcasecmp(method, "floor") == 0)
		number = floor(number * scale) / scale;
	else if (strcasecmp(method, "ceil") == 0)
		number = ceil(number * scale) / scale;
	else
		return MISSING;
	return with_decimals(run, number, precision < 0 ? 0 : precision);
}

/* Whether the text after a number is a unit, and not more of a time, a date, a version or a number
 * in another notation. Its only digits are those of m2 and m3. */
static bool is_unit(const char *text)
{
	if (*text == 'x' && isxdigit((unsigned char)text[1]))
		return false;
	for (const char *digit = text; (digit = strpbrk(digit, "0123456789")); digit++)
		if (digit == text || digit[-1] != 'm' || !strchr("23", *digit))
			return false;
	return true;
}

/* What `float` and `int` give for text such as "18.3 °C". Jinja gives 0 for that, as for plain
 * words, but a 0 would pass for a reading. */
static struct value leading_number(struct run *run, const struct value *input)
{
	const char *text = input->kind == VALUE_TEXT ? input->text + strspn(input->text, " ") : "";
	size_t length = number_length(text);
	double number;

	if (!length)
		return input->kind == VALUE_MISSING ? MISSING : value_number(0);
	if (run->decimal_comma && text[length] == ',')
		length += 1 + strspn(text + length + 1, "0123456789");

	struct value digits = value_text(run_own(run, xstrndup(text, length)));

	if (is_unit(text + length) && value_as_number(run, &digits, &number))
		return value_number(number);
	return missing_because(run, "\"%s\" is not one number with a unit%s",
			       value_excerpt(run, input),
			       text[length] == ',' ? "; try replace(',', '.') first" : "");
}

static struct value not_a_number(const struct call *call, bool wants_whole)
{
	const struct value *input = &call->input;
	bool was_sent = input->kind != VALUE_MISSING || input->word || input->from.datum;

	if (call->run->evaluation->is_announced && !(was_sent && call->arguments[0]))
		return MISSING;
	if (call->arguments[0])
		return *call->arguments[0];

	struct value value = leading_number(call->run, input);

	if (wants_whole)
		value.number = trunc(value.number);
	return value;
}

/* Gives NAN for a number that is too large. */
static bool read_in_base(const struct call *call, double *out)
{
	const char *text = call->input.text;
	char *end;
	int base = 10;

	if (!text || !call_int(call, 1, 2, 36, &base) || base == 10)
		return false;
	if ((base == 2 || base == 8) && strncasecmp(text, base == 2 ? "0b" : "0o", 2) == 0)
		text += 2;
	errno = 0;

	long long number = strtoll(text, &end, base);

	*out = errno == ERANGE ? NAN : (double)number;
	return end != text && !*end;
}

static struct value filter_int(const struct call *call)
{
	double number;

	if (!read_in_base(call, &number) && !value_as_number(call->run, &call->input, &number))
		return not_a_number(call, true);
	if (call->input.slope != 0 && number_is_whole(call->input.slope) && number_is_whole(number))
		return call->input;
	/* Below zero trunc() rounds up, so its result changes just after a whole number. */
	if (number < 0 && number_is_whole(number))
		value_snapshot(call->run, call->input);
	value_changes_every(call->run, &call->input, 1, 0);
	return value_number(trunc(number));
}

static struct value filter_float(const struct call *call)
{
	double number;

	if (!value_as_number(call->run, &call->input, &number))
		return not_a_number(call, false);
	return call->input.slope != 0 ? call->input : value_number(number);
}

/* NAN if it is no number, which makes any result that is computed from it missing. */
static double number_of(const struct call *call, const struct value *value)
{
	double number;

	return value_as_number(call->run, value, &number) ? number : NAN;
}

static struct value filter_abs(const struct call *call)
{
	if (call->input.kind == VALUE_TIMEDELTA)
		return value_timedelta(fabs(call->input.number));
	return value_number(fabs(number_of(call, &call->input)));
}

static struct value filter_multiply(const struct call *call)
{
	return value_number(number_of(call, &call->input) * number_of(call, call->arguments[0]));
}

static struct value filter_sqrt(const struct call *call)
{
	return value_number(sqrt(number_of(call, &call->input)));
}

static struct value filter_log(const struct call *call)
{
	double base = call->arguments[0] ? number_of(call, call->arguments[0]) : M_E;

	return value_number(log(number_of(call, &call->input)) / log(base));
}

static bool is_exact_integer(double number)
{
	return number_is_whole(number) && fabs(number) <= 0x1p53;
}

static struct value filter_bitwise_and(const struct call *call)
{
	double bits = number_of(call, &call->input), mask = number_of(call, call->arguments[0]);

	if (!is_exact_integer(bits) || !is_exact_integer(mask))
		return MISSING;
	return value_number((double)((int64_t)bits & (int64_t)mask));
}

static struct value filter_si(const struct call *call)
{
	static const char prefixes[][3] = { "n", "µ", "m", "", "k", "M", "G", "T", "P", "E" };
	enum { NO_PREFIX = 3 };
	const char *unit = call->arguments[0] ? print_plain(call->run, call->arguments[0]) : "";
	size_t prefix = NO_PREFIX;
	double number;

	if (!value_as_number(call->run, &call->input, &number))
		return MISSING;

	/* The thresholds are where rounding would give 1000 and 100.0. */
	double size = fabs(number) < 1e-10 ? 0 : fabs(number);

	for (; size >= 999.5 && prefix + 1 < ARRAY_LEN(prefixes); prefix++)
		size /= 1000;
	for (; size > 0 && size < 0.9995 && prefix > 0; prefix--)
		size *= 1000;

	int decimals = size < 99.95 && (prefix != NO_PREFIX || !number_is_whole(size));
	struct strbuf text = { 0 };

	strbuf_printf(&text, "%s%.*f%s%s%s", number < 0 && size > 0 ? "-" : "", decimals, size,
		      *unit ? " " : "", prefixes[prefix], unit);

	struct value value = value_take_text(call->run, &text);

	if (value.kind == VALUE_TEXT) {
		value.kind = VALUE_NUMBER;
		value.number = number;
	}
	return value;
}

static const struct filter rows[] = {
	{ "round", "precision, method, default", 0, AS_EITHER, TAKES_TICKING | HAS_DEFAULT, 0,
	  filter_round },
	{ "int", "default, base", 0, AS_EITHER, TAKES_MISSING | TAKES_TICKING, 0, filter_int },
	{ "float", "default", 0, AS_EITHER, TAKES_MISSING | TAKES_TICKING, 0, filter_float },
	{ "abs", "", 0, AS_EITHER, 0, 0, filter_abs },
	{ "multiply", "amount, default", 1, AS_FILTER, HAS_DEFAULT, 0, filter_multiply },
	{ "sqrt", "default", 0, AS_EITHER, HAS_DEFAULT, 0, filter_sqrt },
	{ "log", "base, default", 0, AS_EITHER, HAS_DEFAULT, 0, filter_log },
	{ "bitwise_and", "mask", 1, AS_FILTER, 0, 0, filter_bitwise_and },
	{ "si", "unit", 0, AS_FILTER, 0, 0, filter_si },
};

const struct filter_table number_filters = { rows, ARRAY_LEN(rows) };
