#include "board/control.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/str.h"
#include "template/number.h"

enum shape {
	RUN,	 /* calls its service */
	PRESS,	 /* the same, and that changes its state */
	SWITCH,	 /* calls one of its two services */
	OPTION,	 /* gives its service one of a list */
	NUMBER,	 /* gives its service a number, within limits that the entity tells */
	PERCENT, /* the same, in whole percent */
	PAIR,	 /* as NUMBER, for a thermostat's low and high target */
};

/* One way to control the entities of some domains. */
struct control_kind {
	const char *domains; /* with a space between */
	unsigned uses;
	enum shape shape;
	unsigned features;	 /* Home Assistant's bits of supported_features, all needed */
	const char *services[2]; /* without the domain; for a SWITCH, off and then on */
	const char *key;	 /* of the value in the call */
	const char *field;	 /* the attribute with the present value; NULL for the state */
	const char *limits[3];	 /* attributes: the least, greatest and step; or the options */
	double step;		 /* if the entity tells none; whole for Fahrenheit */
	double field_scale, key_scale; /* what 100% is in the attribute and in the call */
	bool (*applies)(const struct entity *entity);
};

enum { LEAST, GREATEST, STEP };
enum { MENU = CONTROL_IN_MENU, KNOB = CONTROL_ON_KNOB, BOTH = MENU | KNOB };
enum { TARGET = 1, TARGET_RANGE = 2 };
enum { OPEN_CLOSE = 1 | 2, POSITION = 4, OPEN_CLOSE_TILT = 16 | 32, TILT_POSITION = 128 };
enum { SPEED = 1, VOLUME = 4, PLAYER_ON_OFF = 128 | 256 };

#define NOT_TOLD_YET "Home Assistant has not told its present state yet"
#define LOW_TARGET "target_temp_low"
#define HIGH_TARGET "target_temp_high"
/* In binary, 0.3 / 0.1 falls just short of 3. */
#define TOLERANCE 1e-6

static const struct datum *attribute_of(const struct entity *entity, const char *name,
					enum datum_kind kind)
{
	const struct datum *found = name ? datum_find(&entity->attributes, name) : NULL;

	return found && found->kind == kind ? found : NULL;
}

static double number_of(const struct entity *entity, const char *name, double otherwise)
{
	const struct datum *found = attribute_of(entity, name, DATUM_NUMBER);

	return found && isfinite(found->number) ? found->number : otherwise;
}

static bool is_dimmable(const struct entity *entity)
{
	const struct datum *modes = attribute_of(entity, "supported_color_modes", DATUM_LIST);

	return modes && modes->count && modes->members[0].kind == DATUM_TEXT &&
	       strcmp(modes->members[0].text, "onoff") != 0;
}

/* A toggle would be a guess for a blind that never reports back. */
static bool has_known_state(const struct entity *entity)
{
	const struct datum *assumed = attribute_of(entity, "assumed_state", DATUM_BOOL);

	return entity_state_has_value(entity->state) && !(assumed && assumed->number);
}

#define SWITCHES "light switch fan input_boolean siren automation remote"

/* An entity gets the first kind that it has. */
/* clang-format off */
static const struct control_kind kinds[] = {
	{ "light", KNOB, PERCENT, .services = { "turn_on" }, "brightness_pct", "brightness",
	  .step = 5, .field_scale = 255, .key_scale = 100, .applies = is_dimmable },
	{ "fan", KNOB, PERCENT, SPEED, { "set_percentage" }, "percentage", "percentage",
	  { [STEP] = "percentage_step" }, .step = 1, .field_scale = 100, .key_scale = 100 },
	{ SWITCHES, KNOB, SWITCH, .services = { "turn_off", "turn_on" } },
	{ SWITCHES, MENU, PRESS, .services = { "toggle" } },

	{ "climate water_heater", BOTH, NUMBER, TARGET, { "set_temperature" }, "temperature",
	  "temperature", { "min_temp", "max_temp", "target_temp_step" }, .step = 0.5 },
	{ "climate", BOTH, PAIR, TARGET_RANGE, { "set_temperature" }, LOW_TARGET, LOW_TARGET,
	  { "min_temp", "max_temp", "target_temp_step" }, .step = 0.5 },
	{ "climate", MENU, OPTION, .services = { "set_hvac_mode" }, "hvac_mode",
	  .limits = { "hvac_modes" } },
	{ "humidifier", BOTH, NUMBER, .services = { "set_humidity" }, "humidity", "humidity",
	  { "min_humidity", "max_humidity", "target_humidity_step" }, .step = 1 },
	{ "number input_number", BOTH, NUMBER, .services = { "set_value" }, "value",
	  .limits = { "min", "max", "step" }, .step = 1 },
	{ "select input_select", BOTH, OPTION, .services = { "select_option" }, "option",
	  .limits = { "options" } },

	{ "cover", BOTH, PERCENT, POSITION, { "set_cover_position" }, "position",
	  "current_position", .step = 5, .field_scale = 100, .key_scale = 100 },
	{ "valve", BOTH, PERCENT, POSITION, { "set_valve_position" }, "position",
	  "current_position", .step = 5, .field_scale = 100, .key_scale = 100 },
	{ "cover valve", MENU, PRESS, OPEN_CLOSE, { "toggle" }, .applies = has_known_state },
	{ "cover", BOTH, SWITCH, OPEN_CLOSE, .services = { "close_cover", "open_cover" } },
	{ "valve", BOTH, SWITCH, OPEN_CLOSE, .services = { "close_valve", "open_valve" } },
	{ "cover", BOTH, PERCENT, TILT_POSITION, { "set_cover_tilt_position" }, "tilt_position",
	  "current_tilt_position", .step = 5, .field_scale = 100, .key_scale = 100 },
	{ "cover", BOTH, SWITCH, OPEN_CLOSE_TILT,
	  .services = { "close_cover_tilt", "open_cover_tilt" } },

	{ "media_player", BOTH, PERCENT, VOLUME, { "volume_set" }, "volume_level", "volume_level",
	  .step = 1, .field_scale = 1, .key_scale = 1 },
	{ "media_player", MENU, PRESS, PLAYER_ON_OFF, .services = { "toggle" } },

	{ "scene script", MENU, RUN, .services = { "turn_on" } },
	{ "button input_button", MENU, RUN, .services = { "press" } },
};
/* clang-format on */

static int domain_length(const char *id)
{
	return (int)strcspn(id, ".");
}

static bool is_in_domains(const char *domains, const char *id)
{
	AUTO_FREE char *domain = xstrndup(id, (size_t)domain_length(id));

	return name_is_among(domain, domains);
}

bool control_check_id(const char *id, enum control_use use, struct error *error)
{
	unsigned uses = 0;

	if (!entity_id_is_valid(id))
		return refuse(error, "\"%.64s\" is no entity's id; write it like light.hall", id);
	for (size_t i = 0; i < ARRAY_LEN(kinds); i++)
		uses |= is_in_domains(kinds[i].domains, id) ? kinds[i].uses : 0;
	if (uses & use)
		return true;
	if (uses)
		return refuse(error, "%s has no value for a knob to set; put it in a menu", id);
	if (is_in_domains("lock alarm_control_panel", id))
		return refuse(error,
			      "anyone at the display could open or disarm %s; if you want that, "
			      "add an [action] that calls its service, with confirm = yes",
			      id);
	return refuse(error,
		      "a %.*s has nothing that lcdmux can set; add an [action] that calls a "
		      "service, or show %s on a screen",
		      domain_length(id), id, id);
}

const struct entity *control_find_entity(const struct entity_table *table, const char *id,
					 struct error *error)
{
	const struct entity *entity = entity_find(table, id);
	AUTO(strbuf) cause = { 0 };

	if (!entity)
		table->explain(table, id, true, &cause);
	else if (entity->latest)
		strbuf_puts(&cause, NOT_TOLD_YET);
	else if (strcmp(entity->state, "unavailable") == 0)
		strbuf_puts(&cause, "it is unavailable");
	else
		return entity;
	error_format(error, ERROR_NOT_FOUND, "%s, so nothing was sent", strbuf_text(&cause));
	return NULL;
}

/* NAN if it is not known. A light or fan that is off tells no level, and a player no volume. */
static double present_number(const struct control_kind *kind, const struct entity *entity)
{
	double number = number_of(entity, kind->field, NAN);

	if (!kind->field)
		number_read(entity->state, &number);
	if (kind->shape != PERCENT)
		return number;
	if (is_in_domains(SWITCHES, entity->id) && strcmp(entity->state, "off") == 0)
		return 0;
	return number * 100 / kind->field_scale;
}

static bool has_kind(const struct control_kind *kind, const struct entity *entity)
{
	double features = number_of(entity, "supported_features", 0);

	if (!is_in_domains(kind->domains, entity->id) ||
	    (kind->applies && !kind->applies(entity)) ||
	    ((unsigned)fmin(fmax(features, 0), UINT32_MAX) & kind->features) != kind->features)
		return false;
	/* Which targets a thermostat has depends on its mode. */
	return !kind->field || !isnan(present_number(kind, entity));
}

static void add_option(struct action_spec *action, const char *text)
{
	ARRAY_APPEND(action->options, action->option_count, xstrdup(text));
}

static bool read_options(struct control *control, const struct entity *entity)
{
	const struct datum *list = attribute_of(entity, control->kind->limits[0], DATUM_LIST);

	for (size_t i = 0; list && i < list->count; i++)
		if (list->members[i].kind == DATUM_TEXT)
			add_option(&control->action, list->members[i].text);
	control->present = xstrdup(entity->state);
	return control->action.option_count > 0;
}

static bool read_range(struct control *control, const struct entity *entity)
{
	const struct control_kind *kind = control->kind;
	struct action_spec *range = &control->action;
	double present = present_number(kind, entity);

	range->least = number_of(entity, kind->limits[LEAST], control->is_percent ? 0 : NAN);
	range->greatest =
		number_of(entity, kind->limits[GREATEST], control->is_percent ? 100 : NAN);
	range->step = number_of(entity, kind->limits[STEP], 0);
	if (range->step <= 0)
		range->step = control->default_step;
	if (!isfinite(range->greatest - range->least))
		return false;
	while ((range->greatest - range->least) / range->step > MAX_RANGE_STEPS)
		range->step *= 10;
	/* A limit that was converted from another unit, such as 43.3, makes a poor first step. */
	if (kind->field)
		range->least = ceil(range->least / range->step - TOLERANCE) * range->step;
	control->present = isnan(present) ? NULL : xasprintf("%.12g", present);
	return range->least <= range->greatest;
}

/* A knob moves both targets, and keeps the distance between them. */
static bool read_pair(struct control *control, const struct entity *entity, enum control_use use)
{
	control->low = number_of(entity, LOW_TARGET, NAN);
	control->high = number_of(entity, HIGH_TARGET, NAN);
	if (!read_range(control, entity) || !(control->low <= control->high))
		return false;
	if (use == CONTROL_IN_MENU)
		control->part = "Low";
	else
		control->action.greatest -= control->high - control->low;
	return control->action.least <= control->action.greatest;
}

static bool read_values(struct control *control, const struct entity *entity, enum control_use use)
{
	enum shape shape = control->kind->shape;
	bool opens = is_in_domains("cover valve", entity->id);

	control->field = control->kind->field;
	control->is_percent = shape == PERCENT;
	control->only_runs = shape == RUN;
	control->is_switch = shape == SWITCH;
	if (shape == SWITCH) {
		add_option(&control->action, opens ? "closed" : "off");
		add_option(&control->action, opens ? "open" : "on");
	}
	if (shape == OPTION)
		return read_options(control, entity);
	if (shape == PAIR)
		return read_pair(control, entity, use);
	return !control->kind->key || read_range(control, entity);
}

struct control *control_new(const struct entity_table *table, const char *id, enum control_use use,
			    struct error *error)
{
	const struct entity *entity = control_find_entity(table, id, error);

	if (!entity)
		return NULL;
	if (entity->is_outdated) { /* a step from it could go anywhere */
		error_format(error, ERROR_NOT_FOUND, NOT_TOLD_YET ", so nothing was sent");
		return NULL;
	}
	for (size_t i = 0; i < ARRAY_LEN(kinds); i++) {
		if (!(kinds[i].uses & use) || !has_kind(&kinds[i], entity))
			continue;

		struct control *control = xcalloc(1, sizeof *control);

		control->kind = &kinds[i];
		control->default_step =
			table->uses_fahrenheit ? ceil(kinds[i].step) : kinds[i].step;
		control->action.name = xstrdup(id);
		if (read_values(control, entity, use))
			return control;
		control_free(control);
	}
	error_format(error, ERROR_UNSUPPORTED, "it has no value to set while it is %.40s",
		     entity->state);
	return NULL;
}

void control_free(struct control *control)
{
	if (!control)
		return;
	for (size_t i = 0; i < control->action.option_count; i++)
		free(control->action.options[i]);
	free(control->action.options);
	free(control->action.name);
	free(control->present);
	free(control);
}

/* Home Assistant takes 66% as the second of a fan's three speeds, and 67% as the third. */
static double number_at(const struct control *control, int index)
{
	AUTO_FREE char *text = action_value_text(&control->action, index);
	double number = fmin(strtod(text, NULL), control->action.greatest);

	return control->is_percent ? floor(number + TOLERANCE) : number;
}

bool control_next_part(struct control *control, int index)
{
	if (!control->part || strcmp(control->part, "Low") != 0)
		return false;
	control->part = "High";
	control->action.least = control->low = number_at(control, index);
	replace_text(&control->present, xasprintf("%.12g", control->high));
	return true;
}

/* As many as the steps need, so that the digits stay in their places while the user turns. */
static int decimals_of(const struct control *control)
{
	enum { MOST_DECIMALS = 6 };
	double step = control->action.step, least = control->action.least;
	int decimals = 0;

	while (!control->is_percent && decimals < MOST_DECIMALS &&
	       (step < 1 - TOLERANCE ||
		fabs(step - round(step)) + fabs(least - round(least)) > TOLERANCE)) {
		step *= 10;
		least *= 10;
		decimals++;
	}
	return decimals;
}

char *control_number_text(const struct control *control, int index)
{
	double number = number_at(control, index);
	int decimals = decimals_of(control);

	if (control->kind->shape != PAIR || control->part)
		return xasprintf("%.*f", decimals, number);
	return xasprintf("%.*f-%.*f", decimals, number, decimals,
			 number + control->high - control->low);
}

char *control_present_text(const struct control *control)
{
	double number = strtod(control->present, NULL);

	if (control->kind->shape == PAIR)
		return xasprintf("%g-%g", control->low, control->high);
	return xasprintf("%g", control->is_percent ? round(number) : number);
}

static json_t *json_of_number(double number)
{
	AUTO_FREE char *text = xasprintf("%.12g", number);

	return json_loads(text, JSON_DECODE_ANY, NULL);
}

struct menu_choice control_choose(const struct control *control, int index)
{
	const struct control_kind *kind = control->kind;
	const char *id = control->action.name;
	json_t *data = allocated(json_pack("{ss}", "entity_id", id));

	if (kind->shape == OPTION) {
		json_object_set_new(data, kind->key, json_string(control->action.options[index]));
	} else if (kind->shape == PAIR) {
		double number = number_at(control, index);
		double high = control->part ? number : number + control->high - control->low;

		json_object_set_new(data, LOW_TARGET,
				    json_of_number(control->part ? control->low : number));
		json_object_set_new(data, HIGH_TARGET, json_of_number(high));
	} else if (kind->key) {
		double scale = control->is_percent ? kind->key_scale / 100 : 1;

		json_object_set_new(data, kind->key,
				    json_of_number(number_at(control, index) * scale));
	}
	return (struct menu_choice){
		.name = xstrdup(id),
		.service = xasprintf("%.*s.%s", domain_length(id), id,
				     kind->services[control->is_switch ? index : 0]),
		.data = data,
	};
}
