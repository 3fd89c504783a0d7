#include "template/value/value.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "template/number.h"

enum { WIDE_BYTE_WEIGHT = 4, DIGITS_PER_STEP = 64 };

/* Rounding may make a wake-up a tick early, but never late. */
#define TICK_TOLERANCE 1e-3
#define MAX_TICKS 1e9

struct value missing_from(const struct value *cause)
{
	if (cause->may_have_items)
		return UNKNOWN_LIST;
	return cause->undecided ? UNDECIDED : MISSING;
}

struct value value_bool(bool truth)
{
	return (struct value){ .kind = VALUE_BOOL, .number = truth };
}

struct value value_text(const char *text)
{
	return (struct value){ .kind = VALUE_TEXT, .text = text };
}

struct value value_number(double number)
{
	return isfinite(number) ? (struct value){ .kind = VALUE_NUMBER, .number = number }
				: MISSING;
}

struct value value_number_or_text(const char *text)
{
	struct value value = value_text(text);

	if (number_read(text, &value.number))
		value.kind = VALUE_NUMBER;
	return value;
}

struct value value_take_text(struct run *run, struct strbuf *buffer)
{
	if (buffer->length > run->max_text) {
		strbuf_free(buffer);
		return missing_because(run, "the text grows past %zu KiB", run->max_text / 1024);
	}
	return value_text(run_own(run, strbuf_take(buffer)));
}

struct value value_derived_text(struct run *run, struct strbuf *buffer, const struct value *origin)
{
	struct value value = value_take_text(run, buffer);

	value.as_text = origin->as_text;
	value.is_padded = origin->is_padded;
	return value;
}

/* Home Assistant's words, and openHAB's. */
static const char words_for_missing[][12] = { "unavailable", "unknown", "UNDEF", "NULL" };

static bool is_listed_word(const char *text, int (*compare)(const char *, const char *))
{
	for (size_t i = 0; i < ARRAY_LEN(words_for_missing); i++)
		if (compare(text, words_for_missing[i]) == 0)
			return true;
	return false;
}

bool is_word_for_missing(const char *text)
{
	return is_listed_word(text, strcasecmp);
}

bool template_word_is_missing(const char *text)
{
	return is_listed_word(text, strcmp);
}

struct value value_from_payload(const char *text)
{
	if (!text || !*text || strcmp(text, "None") == 0 || strcmp(text, "nan") == 0)
		return MISSING;
	if (template_word_is_missing(text))
		return (struct value){ .kind = VALUE_MISSING, .word = text };
	return value_number_or_text(text);
}

struct value value_state(const char *text)
{
	struct value value = value_from_payload(text);

	if (value.kind == VALUE_MISSING)
		value.word = text;
	value.is_state = value.quoted = true;
	value.joins = value.kind == VALUE_TEXT;
	return value;
}

/* A filter may read one text as a number anew for each item of a list. Returns how many leading
 * bytes could belong to a number. */
static size_t charge_digits(struct run *run, const char *text)
{
	size_t length = strspn(text, " +-.,0123456789eE");

	run_spend(run, length / DIGITS_PER_STEP);
	return length;
}

static struct value value_of_datum(struct run *run, const struct datum *datum)
{
	switch (datum->kind) {
	case DATUM_BOOL:
		return value_bool(datum->number != 0);
	case DATUM_NUMBER:
		return value_number(datum->number);
	case DATUM_TEXT:
		charge_digits(run, datum->text);
		return value_from_payload(datum->text);
	case DATUM_LIST:
	case DATUM_OBJECT:
		return (struct value){ .kind = datum->kind == DATUM_LIST ? VALUE_LIST
									 : VALUE_OBJECT,
				       .members = datum->members,
				       .count = datum->count };
	default:
		return run->evaluation->is_announced ? NONE : MISSING;
	}
}

struct value value_read(struct run *run, struct reading reading)
{
	if (!reading.datum || reading.datum->kind == DATUM_ABSENT)
		return MISSING;

	msec expiry = after(reading.datum->heard, reading.stale);
	struct value value =
		run->evaluation->now.mono < expiry ? value_of_datum(run, reading.datum) : MISSING;

	if (value.kind != VALUE_MISSING || value.word)
		run_changes_at(run, expiry);
	value.from = reading;
	return value;
}

struct value value_charge(struct run *run, struct value value)
{
	size_t length = 0, wide = 0;

	if (run_is_spent(run))
		return MISSING;
	/* Finding where characters end, or their case, is slow only beyond ASCII. */
	for (; value.text && value.text[length]; length++)
		wide += (unsigned char)value.text[length] >> 7;
	run_spend_on_text(run, length + WIDE_BYTE_WEIGHT * wide);
	return run_spend(run, 1) ? value : MISSING;
}

bool value_is_defined(const struct value *value)
{
	return value->kind != VALUE_MISSING && value->kind != VALUE_OMITTED;
}

bool value_is_none(const struct value *value)
{
	return value->kind == VALUE_MISSING || value->kind == VALUE_NONE;
}

bool value_is_text(const struct value *value)
{
	return value->kind == VALUE_TEXT ||
	       (value->kind == VALUE_NUMBER && (value->quoted || value->as_text));
}

struct value value_known(struct value value)
{
	if (value.kind != VALUE_MISSING)
		return value;
	if (value.known_none)
		return NONE;
	if (value.word && !*value.word)
		return (struct value){ .kind = VALUE_TEXT, .text = "", .joins = true };
	return value;
}

const char *value_english(const struct value *value)
{
	return value->kind == VALUE_TEXT ? value->english : NULL;
}

struct value value_in_english(struct value value)
{
	if (value_english(&value)) {
		value.text = value.english;
		value.english = NULL;
	}
	return value;
}

struct value value_with_english(struct run *run, struct value local, struct value english)
{
	if (local.kind == VALUE_TEXT && value_charge(run, english).kind == VALUE_TEXT)
		local.english = strcmp(local.text, english.text) != 0 ? english.text : NULL;
	return local;
}

bool value_is_true(struct run *run, const struct value *value)
{
	double number;

	if (value_as_number(run, value, &number))
		return number != 0;
	switch (value->kind) {
	case VALUE_TEXT:
		return *value->text && strcasecmp(value->text, "off") != 0 &&
		       strcasecmp(value->text, "false") != 0 && strcasecmp(value->text, "no") != 0;
	case VALUE_LIST:
		return value->count > 0;
	case VALUE_TIMEDELTA:
		return value->number != 0;
	case VALUE_OBJECT:
		return value_count_members(run, value, 1) > 0;
	default:
		return value_is_defined(value) && value->kind != VALUE_NONE;
	}
}

/* With decimal commas on, text that the template printed itself must still count as a number. */
static bool read_printed_number(struct run *run, const char *text, const char *unit, double *out)
{
	size_t length = charge_digits(run, text);

	if (!length || (text[length] && strcmp(text + length, unit) != 0))
		return false;

	AUTO_FREE char *copy = xstrndup(text, length);
	char *comma = run->decimal_comma ? strchr(copy, ',') : NULL;

	if (comma)
		*comma = '.';
	return number_read(copy, out);
}

bool value_as_number(struct run *run, const struct value *value, double *out)
{
	if (value->kind == VALUE_TEXT)
		return read_printed_number(run, value->text, "", out);
	if (value->kind != VALUE_NUMBER && value->kind != VALUE_BOOL)
		return false;
	*out = value->number;
	return true;
}

bool value_as_int(struct run *run, const struct value *value, int min, int max, int *out)
{
	double number;

	if (!value_as_number(run, value, &number) || !number_is_whole(number) || number < min ||
	    number > max)
		return false;
	*out = (int)number;
	return true;
}

bool value_as_level(struct run *run, const struct value *value, double *out)
{
	if (value->kind == VALUE_TEXT)
		return read_printed_number(run, value->text, "%", out);
	return value_as_number(run, value, out);
}

struct value value_seconds(const struct run *run, msec elapsed)
{
	msec fraction = (elapsed % SECOND + SECOND) % SECOND;
	msec seconds = (elapsed - fraction) / SECOND;

	return (struct value){ .kind = VALUE_NUMBER,
			       .number = (double)seconds,
			       .slope = 1,
			       .next_tick = run->evaluation->now.mono + SECOND - fraction };
}

struct value value_ticking_like(struct value value, const struct value *model)
{
	if (value.kind != VALUE_MISSING) {
		value.slope = model->slope;
		value.next_tick = model->next_tick;
	}
	return value;
}

static double grown_since_tick(const struct run *run, const struct value *value)
{
	return value->slope * (double)(run->evaluation->now.mono + SECOND - value->next_tick);
}

/* Rounded to microseconds, so that a difference that is constant is always the same double. */
double value_ahead_of(const struct run *run, const struct value *a, const struct value *b)
{
	double grown = (grown_since_tick(run, a) - grown_since_tick(run, b)) / SECOND;

	return round((a->number - b->number + grown) * 1e6) / 1e6 + 0.0;
}

void value_changes_at(struct run *run, const struct value *value, double bound)
{
	if (value->slope == 0)
		return;

	double ticks = (bound - value->number) / value->slope;

	if (ticks < -TICK_TOLERANCE || isinf(bound))
		return;
	ticks = fmin(fmax(ceil(ticks - TICK_TOLERANCE), 1), MAX_TICKS);
	run_changes_at(run, value->next_tick + ((msec)ticks - 1) * SECOND);
}

void value_changes_every(struct run *run, const struct value *value, double step, double offset)
{
	double below = floor((value->number - offset) / step) * step + offset;
	/* Only whole numbers are sure which side of a boundary they stand on. */
	bool exact =
		number_is_whole(value->slope) && number_is_whole(offset) && number_is_whole(step);

	if (value->slope < 0) {
		bool stays_on_it = exact && offset == 0 && number_is_whole(value->number);

		value_changes_at(run, value, stays_on_it ? below - 1 : below);
		return;
	}
	if (!exact)
		value_changes_at(run, value, below);
	value_changes_at(run, value, below + step);
}

struct value value_snapshot(struct run *run, struct value value)
{
	if (value.slope != 0)
		run_changes_at(run, value.next_tick);
	value.slope = 0;
	return value;
}
