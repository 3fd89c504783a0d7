/* Values to and from JSON. */
#include <math.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/number.h"
#include "template/time/dates.h"
#include "text/text.h"
#include "json/lenient.h"

enum { STEPS_PER_JSON_VALUE = 4, BYTES_PER_PARSING_STEP = 2 };

static json_t *container_to_json(struct run *run, const struct value *container)
{
	bool is_list = container->kind == VALUE_LIST;
	struct value all = is_list ? *container : value_entries(run, container);

	if (!run_enter_list(run))
		return json_null();

	json_t *json = allocated(is_list ? json_array() : json_object());

	for (size_t i = 0; i < all.count && run_spend(run, STEPS_PER_JSON_VALUE); i++) {
		struct value item = value_item(run, &all, is_list ? i : 2 * i + 1);

		if (is_list)
			json_array_append_new(json, value_to_json(run, &item));
		else
			json_object_set_new(json, print_plain(run, &all.items[2 * i]),
					    value_to_json(run, &item));
	}
	run_leave_list(run);
	return json;
}

/* False for "007" or "1.2 kW", which would lose something as JSON numbers. */
static bool is_plain_number(const struct value *number)
{
	const char *text = number->text;

	if (number->quoted || number->as_text)
		return false;
	if (!text)
		return true;
	text += *text == '-';
	return !text[number_length(text)] && fabs(number->number) < 0x1p53 &&
	       (text[0] != '0' || text[1] < '0' || text[1] > '9');
}

static json_t *missing_to_json(struct run *run, const struct value *value)
{
	const struct datum *stored = value->from.datum;

	if (!stored || run->evaluation->now.mono >= after(stored->heard, value->from.stale))
		run->missing_shown++;
	else if (stored->kind == DATUM_TEXT)
		return allocated(json_string(stored->text));
	return json_null();
}

static json_t *date_to_json(const struct value *date)
{
	AUTO(strbuf) text = { 0 };

	date_print(date, 'T', &text);
	return allocated(json_string(text.data));
}

json_t *value_to_json(struct run *run, const struct value *value)
{
	if (value->kind == VALUE_MISSING)
		return missing_to_json(run, value);
	if (value->kind == VALUE_NONE)
		return json_null();
	if (value->kind == VALUE_BOOL)
		return json_boolean(value->number != 0);
	if (value->kind == VALUE_LIST || value->kind == VALUE_OBJECT)
		return container_to_json(run, value);
	if (value_is_temporal(value) && value->kind != VALUE_TIMEDELTA)
		return date_to_json(value);
	if (value->kind != VALUE_NUMBER || !is_plain_number(value))
		return allocated(json_string_nocheck(print_plain(run, value)));
	return datum_to_json(&(struct datum){ DATUM_NUMBER, .number = value->number });
}

static const char *clean(struct run *run, const char *text)
{
	return run_own(run, text_clean(text, strlen(text)));
}

static struct value convert(struct run *run, json_t *json);

static struct value convert_container(struct run *run, json_t *json)
{
	bool is_list = json_is_array(json);
	size_t count = is_list ? json_array_size(json) : json_object_size(json);
	struct value *items = value_new_items(run, is_list ? count : 2 * count), *next = items;
	void *field = json_object_iter(json);

	if (!items || !run_enter_list(run))
		return MISSING;
	for (size_t i = 0; is_list && i < count; i++)
		*next++ = convert(run, json_array_get(json, i));
	for (; field; field = json_object_iter_next(json, field)) {
		*next++ = value_text(clean(run, json_object_iter_key(field)));
		*next++ = convert(run, json_object_iter_value(field));
	}
	run_leave_list(run);
	return is_list ? value_list(items, count) : value_object(items, count);
}

static struct value convert(struct run *run, json_t *json)
{
	if (json_is_array(json) || json_is_object(json))
		return convert_container(run, json);
	if (json_is_number(json))
		return value_number(json_number_value(json));
	if (json_is_boolean(json))
		return value_bool(json_is_true(json));
	if (!json_is_string(json))
		return NONE;

	struct value value = value_number_or_text(clean(run, json_string_value(json)));

	value.quoted = true;
	return value;
}

struct value value_from_json(struct run *run, const char *text)
{
	struct json_failure failure;

	if (!run_spend(run, STEPS_PER_JSON_VALUE + strlen(text) / BYTES_PER_PARSING_STEP))
		return MISSING;

	json_auto_t *json = json_parse_lenient(text, ANY_JSON_DEPTH, &failure);

	return json ? convert(run, json)
		    : missing_because(run, "it is not JSON: %s", failure.error.text);
}
