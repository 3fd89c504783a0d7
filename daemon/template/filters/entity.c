/* states() and its relatives. An entity that was fetched and not found does not exist, and its
 * state is `unknown`. Any other that is not here, as while Home Assistant is away, is missing;
 * or pending, if it is on its way. */
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/entity.h"
#include "template/filters/filters.h"
#include "template/number.h"
#include "template/time/dates.h"
#include "template/value/operators.h"

enum { STEPS_TO_COMPARE_IDS = 4 };

static const struct entity_table *table_for(struct run *run, const char *pattern)
{
	bool is_pending = false;
	const struct entity_table *table = entity_table_for(run->evaluation, pattern, &is_pending);

	run->pending_reads += is_pending;
	return table;
}

/* The search for a similar id is charged to the evaluation and not to the run, which must give the
 * same result as it does on the panel. */
static void explain_absence(struct run *run, const struct entity_table *table, const char *id)
{
	struct evaluation *evaluation = run->evaluation;
	bool may_search = evaluation->work < MAX_RUN_STEPS;
	AUTO(strbuf) cause = { 0 };

	if (!evaluation->missing || !table->explain)
		return;
	table->explain(table, id, may_search, &cause);
	if (may_search)
		evaluation->work += table->count * STEPS_TO_COMPARE_IDS;
	missing_because(run, "%s", strbuf_text(&cause));
}

static struct value note_pending(struct run *run, const struct entity *entity)
{
	run->pending_reads++;
	return missing_because(run, "Home Assistant is still loading the integration of %s",
			       entity->id);
}

/* Like Home Assistant, this forgives capitals. */
static const char *id_of(struct run *run, const struct value *value)
{
	const char *text = print_plain(run, value);
	return lower_ascii(run_own(run, xstrndup(text, MAX_ENTITY_ID_LENGTH + 1)));
}

static struct lookup look_up(struct run *run, const char *id)
{
	const struct entity_table *table = table_for(run, id);
	const struct entity *entity = entity_find(table, id);

	if (entity && entity_is_pending(entity)) {
		note_pending(run, entity);
		return (struct lookup){ NULL, false };
	}
	if (entity)
		return (struct lookup){ entity, true };
	explain_absence(run, table, id);
	return (struct lookup){ NULL, entity_set_covers(&table->fetched, id) };
}

struct lookup entity_of_input(const struct call *call)
{
	struct lookup found = look_up(call->run, id_of(call->run, &call->input));
	struct value english = value_in_english(call->input);

	/* As in 'sensor.bins_' ~ now().strftime('%A'). */
	if (!found.entity && value_english(&call->input))
		return look_up(call->run, id_of(call->run, &english));
	return found;
}

static struct value rounded(struct run *run, const struct entity *entity, struct value state)
{
	if (state.kind != VALUE_NUMBER || entity->precision == NO_PRECISION)
		return state;

	const char *digits = run_own(run, number_with_decimals(state.number, entity->precision));

	return value_state(digits + (*digits == '-' && !strpbrk(digits, "123456789")));
}

static struct value with_unit(struct run *run, const struct entity *entity, struct value state)
{
	const char *unit = entity_text_attribute(entity, "unit_of_measurement");
	struct strbuf text = { 0 };

	if (state.kind == VALUE_MISSING || !unit || !*unit)
		return state;
	print_value(run, &state, &text);
	strbuf_printf(&text, " %s", unit);
	state = value_take_text(run, &text);
	state.joins = true;
	return state;
}

static struct value filter_states(const struct call *call)
{
	struct run *run = call->run;
	struct lookup found = entity_of_input(call);
	bool wants_unit = call_flag(call, 1);
	bool wants_rounding = call->arguments[0] ? call_flag(call, 0) : wants_unit;

	if (!found.entity)
		return found.is_sure ? value_state("unknown") : MISSING;

	struct value state = value_state(found.entity->state);

	if (wants_rounding)
		state = rounded(run, found.entity, state);
	return wants_unit ? with_unit(run, found.entity, state) : state;
}

static struct value attributes_of(struct run *run, const struct entity *entity)
{
	struct value attributes =
		value_read(run, (struct reading){ &entity->attributes, .stale = NEVER });

	attributes.has_all_keys = strcmp(entity->state, "unavailable") != 0;
	return attributes;
}

static struct value attribute_of(struct run *run, const struct entity *entity,
				 const struct value *name)
{
	struct value attributes = attributes_of(run, entity);

	return value_member(run, &attributes, name);
}

/* Many attributes come and go with the state, as a light's brightness does. */
static void explain_no_attribute(struct run *run, const struct entity *entity)
{
	enum { MAX_NAMED = 16 };
	const struct datum *attributes = &entity->attributes;
	AUTO(strbuf) names = { 0 };

	if (!run->evaluation->missing)
		return;
	for (size_t i = 0; i < attributes->count && i < MAX_NAMED; i++)
		strbuf_printf(&names, "%s%s", i ? ", " : "", attributes->members[i].key);
	missing_because(run, "%s has no such attribute at present; it has %s%s", entity->id,
			names.length ? strbuf_text(&names) : "none",
			attributes->count > MAX_NAMED ? " and more" : "");
}

static struct value filter_state_attr(const struct call *call)
{
	struct lookup found = entity_of_input(call);

	if (!found.entity)
		return MISSING;

	struct value attribute = attribute_of(call->run, found.entity, call->arguments[0]);

	if (attribute.kind == VALUE_MISSING && !attribute.from.datum)
		explain_no_attribute(call->run, found.entity);
	return attribute;
}

/* A number that was not written as text never matches. */
static bool is_text_of(const struct value *value, const char *state)
{
	const char *text = value->text ? value->text : value->word;

	return (text && strcmp(text, state) == 0) ||
	       (value_english(value) && strcmp(value_english(value), state) == 0);
}

static struct value filter_is_state(const struct call *call)
{
	const struct value *wanted = call->arguments[0];
	struct lookup found = entity_of_input(call);

	if (!found.entity)
		return found.is_sure ? value_bool(false) : UNDECIDED;
	if (wanted->kind != VALUE_LIST)
		return value_bool(is_text_of(wanted, found.entity->state));
	for (size_t i = 0; i < wanted->count; i++) {
		struct value item = value_item(call->run, wanted, i);

		if (is_text_of(&item, found.entity->state))
			return value_bool(true);
	}
	return value_bool(false);
}

static struct value filter_is_state_attr(const struct call *call)
{
	struct lookup found = entity_of_input(call);

	if (!found.entity)
		return found.is_sure ? value_bool(false) : UNDECIDED;

	struct value attribute = attribute_of(call->run, found.entity, call->arguments[0]);

	if (attribute.word)
		return value_bool(is_text_of(call->arguments[1], attribute.word));
	return value_bool(attribute.kind != VALUE_MISSING &&
			  values_equal(call->run, &attribute, call->arguments[1]));
}

static struct value filter_has_value(const struct call *call)
{
	const struct entity *entity = entity_of_input(call).entity;

	return value_bool(entity && entity_state_has_value(entity->state));
}

static struct value value_entity(const struct entity *entity)
{
	return entity ? (struct value){ .kind = VALUE_ENTITY, .entity = entity } : MISSING;
}

static struct value list_entities(struct run *run, const char *pattern)
{
	const struct entity_table *table = table_for(run, pattern);

	if (!entity_set_covers(&table->fetched, pattern)) {
		explain_absence(run, table, pattern);
		return MISSING;
	}

	size_t length = strlen(pattern) - strlen("*"), count = 0;
	size_t first = entity_place(table, pattern); /* "*" sorts before every letter */

	while (first + count < table->count &&
	       strncmp(table->items[first + count]->id, pattern, length) == 0)
		count++;

	struct value *items = value_new_items(run, count);

	for (size_t i = 0; items && i < count; i++)
		items[i] = value_entity(table->items[first + i]);
	return items ? value_list(items, count) : MISSING;
}

static struct value filter_select_states(const struct call *call)
{
	struct run *run = call->run;
	const struct value *second = call->arguments[0];

	if (call->input.kind == VALUE_NONE)
		return list_entities(run, ALL_ENTITIES);

	const char *first = id_of(run, &call->input);

	if (strchr(first, '.')) {
		struct value entity = value_entity(look_up(run, first).entity);

		return second ? value_member(run, &entity, second) : entity;
	}

	char *pattern = run_own(run, xasprintf("%s.%s", first, second ? id_of(run, second) : "*"));

	return second ? value_entity(look_up(run, pattern).entity) : list_entities(run, pattern);
}

/* Counts through env->entities, and then through env->more_entities. */
static size_t index_of(const struct environment *env, const struct entity *entity)
{
	if (entity_find(env->entities, entity->id))
		return entity_place(env->entities, entity->id);
	return env->entities->count + entity_place(env->more_entities, entity->id);
}

/* What expand() has found so far. */
struct expansion {
	struct value entities; /* a list; missing once a member is not known */
	bool *seen;	       /* for each entity of the table */
};

/* The attribute that lists the members of a group or zone; missing for any other entity. A scene
 * has the same attribute as a group, but is none. */
static struct value members_of(struct run *run, const struct entity *entity)
{
	bool is_zone = has_prefix(entity->id, "zone.");
	struct value name = value_text(is_zone ? "persons" : "entity_id");
	struct value members = attribute_of(run, entity, &name);

	if (members.kind == VALUE_LIST && !has_prefix(entity->id, "scene."))
		return members;
	return is_zone || has_prefix(entity->id, "group.") ? value_list(NULL, 0) : MISSING;
}

/* Goes through a list from its end, which gives the order that Home Assistant has. */
static void expand(struct run *run, struct value item, struct expansion *out)
{
	if (item.kind == VALUE_LIST && run_enter_list(run)) {
		for (size_t i = item.count; i-- && out->entities.kind == VALUE_LIST;)
			expand(run, value_item(run, &item, i), out);
		run_leave_list(run);
		return;
	}

	struct lookup found = { NULL, item.kind != VALUE_MISSING || item.known_none };

	if (item.kind == VALUE_ENTITY)
		found.entity = item.entity;
	else if (item.text)
		found = look_up(run, id_of(run, &item));
	if (!found.is_sure)
		out->entities = MISSING;
	if (!found.entity)
		return;

	bool *seen = &out->seen[index_of(run->evaluation->env, found.entity)];

	if (*seen)
		return;
	*seen = true;

	struct value members = members_of(run, found.entity);

	if (members.kind == VALUE_LIST)
		expand(run, members, out);
	else
		value_append(run, &out->entities, value_entity(found.entity));
}

static struct value filter_expand(const struct call *call)
{
	const struct environment *env = call->run->evaluation->env;
	size_t count = (env->entities ? env->entities->count : 0) +
		       (env->more_entities ? env->more_entities->count : 0);
	struct expansion expansion = { value_list(NULL, 0),
				       run_alloc(call->run, count, sizeof(bool)) };

	expand(call->run, call->input, &expansion);
	return expansion.entities;
}

static struct value name_of(struct run *run, const struct entity *entity)
{
	const char *given = entity_text_attribute(entity, "friendly_name");

	if (given && *given)
		return value_text(given);

	char *name = run_own(run, xstrdup(strchr(entity->id, '.') + 1));

	for (char *gap = name; (gap = strchr(gap, '_'));)
		*gap = ' ';
	return value_text(name);
}

struct value entity_field(struct run *run, const struct entity *entity, const char *name)
{
	size_t dot = strcspn(entity->id, ".");

	if (strcmp(name, "entity_id") == 0)
		return value_text(entity->id);
	if (strcmp(name, "domain") == 0)
		return value_text(run_own(run, xstrndup(entity->id, dot)));
	if (strcmp(name, "object_id") == 0)
		return value_text(entity->id + dot + 1);
	if (entity_is_pending(entity))
		return note_pending(run, entity);
	if (strcmp(name, "state") == 0)
		return value_state(entity->state);
	if (strcmp(name, "attributes") == 0)
		return attributes_of(run, entity);
	if (strcmp(name, "name") == 0)
		return name_of(run, entity);
	if (strcmp(name, "state_with_unit") == 0)
		return with_unit(run, entity, rounded(run, entity, value_state(entity->state)));
	if (strcmp(name, "last_changed") == 0)
		return value_utc(entity->last_changed);
	if (strcmp(name, "last_updated") == 0)
		return value_utc(entity->last_updated);
	return missing_because(run, "no such field; an entity has state, attributes, entity_id, "
				    "domain, object_id, name, state_with_unit, last_changed and "
				    "last_updated");
}

const struct filter entity_selection = { .name = "states", .apply = filter_select_states };

#define ANYWHERE (AS_EITHER | AS_TEST)

static const struct filter rows[] = {
	{ "states", "rounded, with_unit", 0, AS_EITHER, READS_ENTITY, 0, filter_states },
	{ "state_attr", "name", 1, AS_EITHER, READS_ENTITY, 0, filter_state_attr },
	{ "is_state", "state", 1, ANYWHERE, READS_ENTITY, 0, filter_is_state },
	{ "is_state_attr", "name, value", 2, ANYWHERE, READS_ENTITY, 0, filter_is_state_attr },
	{ "expand", "", 0, AS_EITHER,
	  READS_ENTITY | READS_GROUPS | ARGUMENTS_AS_LIST | TAKES_MISSING, 0, filter_expand },
	{ "has_value", "", 0, ANYWHERE, READS_ENTITY, 0, filter_has_value },
};

const struct filter_table entity_filters = { rows, ARRAY_LEN(rows) };
