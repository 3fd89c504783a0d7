#include "board/action.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/strbuf.h"
#include "proto/base/words.h"

/* In binary, 0.3 / 0.1 falls just short of 3. */
#define ROUNDING_TOLERANCE 1e-9

/* So many clicks at full speed cross a whole range. Most knobs have 20 to a turn. */
#define CLICKS_FOR_A_RANGE 25.0

void menu_choice_free(struct menu_choice *choice)
{
	free(choice->name);
	free(choice->value);
	free(choice->service);
	json_decref(choice->data);
	free(choice->refusal);
	*choice = (struct menu_choice){ 0 };
}

int action_value_count(const struct action_spec *action)
{
	if (action->step > 0)
		return 1 + (int)((action->greatest - action->least) / action->step +
				 ROUNDING_TOLERANCE);
	return (int)action->option_count;
}

int action_stride(const struct action_spec *action, double speed)
{
	double longest = action->step > 0 ? action_value_count(action) / CLICKS_FOR_A_RANGE : 1;

	return (int)pow(fmax(longest, 1), speed);
}

static char *number_text(const struct action_spec *action, double value)
{
	return xasprintf("%.12g", fabs(value) < action->step * ROUNDING_TOLERANCE ? 0 : value);
}

char *action_value_text(const struct action_spec *action, int index)
{
	if (action->step <= 0)
		return xstrdup(action->options[index]);
	return number_text(action, action->least + index * action->step);
}

/* The number of the option, or -1. */
static int find_option(const struct action_spec *action, const char *text,
		       int (*compare)(const char *a, const char *b))
{
	for (size_t i = 0; i < action->option_count; i++)
		if (compare(action->options[i], text) == 0)
			return (int)i;
	return -1;
}

static bool is_option(const struct action_spec *action, const char *text)
{
	return find_option(action, text, strcmp) >= 0;
}

int action_value_near(const struct action_spec *action, const char *text)
{
	char *end;
	double number = strtod(text, &end);
	double steps = action->step > 0 ? (number - action->least) / action->step : NAN;

	if (isfinite(steps) && end != text && !*end)
		return (int)lround(fmin(fmax(steps, 0), action_value_count(action) - 1));
	/* Another letter case will do, as True for true, or ON for on. */
	return find_option(action, text, is_option(action, text) ? strcmp : strcasecmp);
}

static char *accept_number(const struct action_spec *action, const char *text, struct error *error)
{
	double number;

	if (text && parse_number(text, action->least, action->greatest, &number, error))
		return xasprintf("%.12g", number);
	error_format(error, ERROR_BAD_ARGUMENT, "action %s needs a number from %.12g to %.12g",
		     action->name, action->least, action->greatest);
	return NULL;
}

char *action_accept_value(const struct action_spec *action, const char *text, struct error *error)
{
	AUTO(strbuf) options = { 0 };

	if (action->step > 0)
		return accept_number(action, text, error);
	if (text && is_option(action, text))
		return xstrdup(text);
	for (size_t i = 0; i < action->option_count; i++)
		strbuf_printf(&options, "%s%s", i ? ", " : "", action->options[i]);
	error_format(error, ERROR_BAD_ARGUMENT, "action %s %s%s", action->name,
		     action->option_count ? "needs one of: " : "takes no value; leave it out",
		     strbuf_text(&options));
	return NULL;
}

bool action_is_step(const struct action_spec *action, const char *text)
{
	return action_value_count(action) && (text[0] == '+' || text[0] == '-') && text[1] == '=' &&
	       !is_option(action, text);
}

char *action_step_value(const struct action_spec *action, const char *text, const char *present,
			struct error *error)
{
	bool has_range = action->step > 0;
	int index = action_value_near(action, present);
	double distance;

	if (!parse_number(text + 2 + strspn(text + 2, " \t"), 0, DBL_MAX, &distance, error) ||
	    (!has_range && distance != floor(distance))) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "this is no step; write it like +=1 or -=1");
		return NULL;
	}
	if (index < 0) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the present value \"%.40s\" is %s, so nothing was sent", present,
			     has_range ? "no number" : "none of the options");
		return NULL;
	}
	if (text[0] == '-')
		distance = -distance;
	if (has_range)
		return number_text(action,
				   fmin(fmax(strtod(present, NULL) + distance, action->least),
					action->greatest));
	return action_value_text(
		action, (int)fmin(fmax(index + distance, 0), action_value_count(action) - 1));
}

char *action_command(const struct action_spec *action, const char *value)
{
	static const char *const spellings[] = { "{{ value }}", "{{value}}" };

	for (size_t i = 0; action_value_count(action) && i < ARRAY_LEN(spellings); i++) {
		const char *line = action->command, *mark = strstr(line, spellings[i]);

		if (mark)
			return xasprintf("%.*s%s%s", (int)(mark - line), line, value,
					 mark + strlen(spellings[i]));
	}
	return xstrdup(action->command);
}

/* Jansson bounds the depth of what it reads, and so of this recursion. */
json_t *action_map_data(json_t *data, json_t *(*map)(void *owner, const char *text), void *owner)
{
	if (json_is_string(data))
		return map(owner, json_string_value(data));

	json_auto_t *copy = allocated(json_copy(data));
	json_t *member;
	const char *key;
	size_t index;
	int failed = 0;

	json_object_foreach(data, key, member)
		failed |= json_object_set_new(copy, key, action_map_data(member, map, owner));
	json_array_foreach(data, index, member)
		failed |= json_array_set_new(copy, index, action_map_data(member, map, owner));
	return failed ? NULL : json_incref(copy);
}

/* Home Assistant takes several ids with commas between, in any letter case. */
static bool add_ids(const json_t *text, struct entity_set *out)
{
	if (!json_is_string(text) || strchr(json_string_value(text), '{'))
		return false;

	AUTO_FREE char *copy = lower_ascii(xstrdup(json_string_value(text)));
	bool all_valid = true;

	for (char *rest = copy; rest;) {
		const char *id = trim(strsep(&rest, ","));

		if (!entity_id_is_valid(id))
			all_valid = false;
		else if (!entity_set_has(out, id))
			entity_set_add(out, id);
	}
	return all_valid;
}

/* Returns false if the object has a target that is no entity's id. It may be NULL. */
static bool add_targets(const json_t *object, struct entity_set *out)
{
	static const char *const others[] = { "area_id", "device_id", "floor_id", "label_id" };
	const json_t *ids = json_object_get(object, "entity_id");
	bool only_ids = !ids || json_is_array(ids) || add_ids(ids, out);

	for (size_t i = 0; i < json_array_size(ids); i++)
		only_ids &= add_ids(json_array_get(ids, i), out);
	for (size_t i = 0; i < ARRAY_LEN(others); i++)
		only_ids &= !json_object_get(object, others[i]);
	return only_ids;
}

bool action_data_entities(const json_t *data, struct entity_set *out)
{
	const json_t *target = json_object_get(data, "target");
	bool only_ids = add_targets(data, out);

	if (json_is_object(target)) {
		only_ids &= add_targets(target, out);
		only_ids &= add_targets(json_object_get(data, "data"), out);
	}
	return only_ids && out->count;
}
