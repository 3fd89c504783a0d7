#include "template/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "template/number.h"

/* Rounding may make a wake-up a tick early, but never late. */
#define TICK_TOLERANCE 1e-3
#define MOST_TICKS 1e9

struct value value_bool(bool truth)
{
	return (struct value){ .kind = VALUE_BOOL, .number = truth };
}

struct value value_text(const char *text)
{
	return (struct value){ .kind = VALUE_TEXT, .text = text };
}

struct value value_list(const struct value *items, size_t count)
{
	return (struct value){ .kind = VALUE_LIST, .items = items, .count = count };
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

struct value value_built(struct run *run, struct strbuf *buffer)
{
	if (buffer->length > MAX_BUILT_TEXT_BYTES) {
		strbuf_free(buffer);
		return MISSING;
	}
	return value_text(run_keep(run, strbuf_take(buffer)));
}

static bool stands_for_nothing(const char *text)
{
	static const char words[][12] = { "", "unavailable", "unknown", "None", "nan" };

	for (size_t i = 0; i < ARRAY_LEN(words); i++)
		if (strcmp(text, words[i]) == 0)
			return true;
	return false;
}

static struct value value_of_datum(const struct datum *datum)
{
	switch (datum->kind) {
	case DATUM_BOOL:
		return value_bool(datum->number != 0);
	case DATUM_NUMBER:
		return value_number(datum->number);
	case DATUM_TEXT:
		return stands_for_nothing(datum->text) ? MISSING
						       : value_number_or_text(datum->text);
	case DATUM_LIST:
	case DATUM_OBJECT:
		return (struct value){ .kind = datum->kind == DATUM_LIST ? VALUE_LIST
									 : VALUE_OBJECT,
				       .members = datum->members,
				       .count = datum->count };
	default:
		return MISSING;
	}
}

struct value value_read(struct run *run, struct reading reading)
{
	if (!reading.datum || reading.datum->kind == DATUM_ABSENT)
		return MISSING;

	msec expiry = after(reading.datum->heard, reading.stale);
	struct value value =
		run->evaluation->now.mono < expiry ? value_of_datum(reading.datum) : MISSING;

	if (value.kind != VALUE_MISSING)
		run_changes_at(run, expiry);
	value.from = reading;
	return value;
}

struct value value_item(struct run *run, const struct value *container, size_t index)
{
	if (container->items)
		return container->items[index];
	return value_read(run,
			  (struct reading){ &container->members[index], container->from.stale });
}

static int compare_key(const void *key, const void *member)
{
	return strcmp(key, ((const struct datum *)member)->key);
}

struct value value_member(struct run *run, const struct value *object, const char *key)
{
	struct reading reading = object->from;
	const struct datum *parent = reading.datum;

	if (!parent || parent->kind != DATUM_OBJECT || !parent->count)
		return MISSING;
	reading.datum = bsearch(key, parent->members, parent->count, sizeof *parent, compare_key);
	return value_read(run, reading);
}

bool value_is_defined(const struct value *value)
{
	return value->kind != VALUE_MISSING && value->kind != VALUE_OMITTED;
}

bool value_is_true(const struct run *run, const struct value *value)
{
	double number;

	if (value_as_number(run, value, &number))
		return number != 0;
	switch (value->kind) {
	case VALUE_TEXT:
		return *value->text && strcasecmp(value->text, "off") != 0 &&
		       strcasecmp(value->text, "false") != 0 && strcasecmp(value->text, "no") != 0;
	case VALUE_LIST:
	case VALUE_OBJECT:
		return value->count > 0;
	default:
		return value->kind == VALUE_NOW || value->kind == VALUE_PIECES;
	}
}

/* With decimal commas on, text that the template printed itself must still count as a number. */
static bool read_printed_number(const struct run *run, const char *text, size_t length, double *out)
{
	char *copy = xstrndup(text, length);
	char *comma = run->evaluation->decimal_comma ? strchr(copy, ',') : NULL;

	if (comma)
		*comma = '.';

	bool is_number = number_read(copy, out);

	free(copy);
	return is_number;
}

bool value_as_number(const struct run *run, const struct value *value, double *out)
{
	if (value->kind == VALUE_TEXT)
		return read_printed_number(run, value->text, strlen(value->text), out);
	if (value->kind != VALUE_NUMBER && value->kind != VALUE_BOOL)
		return false;
	*out = value->number;
	return true;
}

bool value_as_int(const struct run *run, const struct value *value, int min, int max, int *out)
{
	double number;

	if (!value_as_number(run, value, &number) || !number_is_whole(number) || number < min ||
	    number > max)
		return false;
	*out = (int)number;
	return true;
}

bool value_as_level(const struct run *run, const struct value *value, double *out)
{
	size_t length = value->kind == VALUE_TEXT ? strlen(value->text) : 0;

	if (length && value->text[length - 1] == '%')
		return read_printed_number(run, value->text, length - 1, out);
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

void value_changes_at(struct run *run, const struct value *value, double bound)
{
	if (value->slope == 0)
		return;

	double ticks = (bound - value->number) / value->slope;

	if (ticks < -TICK_TOLERANCE)
		return;
	ticks = fmin(fmax(ceil(ticks - TICK_TOLERANCE), 1), MOST_TICKS);
	run_changes_at(run, value->next_tick + ((msec)ticks - 1) * SECOND);
}

void value_changes_every(struct run *run, const struct value *value, double step, double offset)
{
	double below = floor((value->number - offset) / step) * step + offset;

	if (value->slope < 0) {
		value_changes_at(run, value, below);
		return;
	}
	/* Only whole numbers are sure to have crossed a boundary that they seem to stand on. */
	if (!number_is_whole(value->slope) || !number_is_whole(offset) || !number_is_whole(step))
		value_changes_at(run, value, below);
	value_changes_at(run, value, below + step);
}

struct value value_settle(struct run *run, struct value value)
{
	if (value.slope != 0)
		run_changes_at(run, value.next_tick);
	value.slope = 0;
	return value;
}
