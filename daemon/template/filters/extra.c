/* The functions that read Home Assistant's extras: forecasts, calendars, to-do lists, notifications
 * and the words for states. A list that has not come is pending or missing, and never empty. */
#include "template/extra.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "template/filters/filters.h"
#include "template/state_words.h"
#include "template/time/dates.h"

const char *const forecast_types[] = { "daily", "hourly", "twice_daily", NULL };

const struct extra_function *extra_function_of(const struct filter *filter)
{
	static const struct extra_function functions[] = {
		{ "forecast", "weather.", "daily" },
		{ "events", "calendar.", EXTRA_EVENTS },
		{ "todo_items", "todo.", EXTRA_ITEMS },
		{ "notifications", NULL, EXTRA_NOTIFICATIONS },
		{ "state_translated", NULL, EXTRA_WORDS },
	};

	for (size_t i = 0; i < ARRAY_LEN(functions); i++)
		if (strcmp(filter->name, functions[i].name) == 0)
			return &functions[i];
	return NULL;
}

static struct value not_yet_come(struct run *run, const char *key)
{
	bool is_awaited = run->evaluation->env->entities->is_awaited;

	run_note_read(run, DEPENDS_ON_EXTRA, key, is_awaited);
	return missing_because(run, is_awaited ? "Home Assistant has not sent it yet"
					       : "Home Assistant is not connected");
}

static struct value list_in(struct run *run, const struct extra *extra, const char *key)
{
	if (extra && extra->problem)
		return missing_because(run, "%s", extra->problem);
	if (!extra || extra->value.kind != DATUM_LIST)
		return not_yet_come(run, key);
	return value_read(run, (struct reading){ &extra->value, .stale = NEVER });
}

/* The key of a list of the entity that the call names. NULL unless that entity is of the domain,
 * and can be believed. */
static char *key_for(const struct call *call, const char *domain, const char *list,
		     const struct entity **out)
{
	const struct entity *entity = *out =
		call->input.kind == VALUE_MISSING ? NULL : entity_of_input(call).entity;

	if (!entity)
		return NULL;
	if (!has_prefix(entity->id, domain))
		missing_because(call->run, "%s has no such list; give an id that starts with %s",
				entity->id, domain);
	else if (!entity_has_lists(entity))
		missing_because(call->run, "%s is %s", entity->id, entity->state);
	else
		return run_own(call->run, xasprintf("%s/%s", entity->id, list));
	return NULL;
}

static struct value read_list(const struct call *call, const char *domain, const char *list)
{
	const struct entity *entity;
	struct extra_request request = { key_for(call, domain, list, &entity), 0 };

	return request.key ? list_in(call->run, extra_ask(call->run->evaluation, &request, entity),
				     request.key)
			   : MISSING;
}

static struct value forecast_of(const struct call *call)
{
	const char *type = call_text(call, 0, forecast_types[0]);

	for (const char *const *known = forecast_types; *known; known++)
		if (strcmp(type, *known) == 0)
			return read_list(call, "weather.", type);
	return missing_because(call->run, "a forecast is daily, hourly or twice_daily");
}

static void changes_at_wall(struct run *run, msec wall)
{
	struct instant now = run->evaluation->now;

	if (wall != NEVER)
		run_changes_at(run, now.mono + (wall - now.wall));
}

/* A plain date stands for its local midnight. NEVER if the field is no date. */
static msec time_of(struct run *run, const struct value *event, const char *field)
{
	struct value name = value_text(field), text = value_member(run, event, &name);
	struct value date = date_of(run, &text);

	if (date.kind != VALUE_MISSING)
		date = date_in_zone(run, date, UTC_ZONE);
	return date.kind == VALUE_MISSING ? NEVER : llround(date.number * SECOND);
}

struct upcoming_event {
	msec start;
	size_t index;
};

static int compare_starts(const void *a, const void *b)
{
	const struct upcoming_event *first = a, *second = b;

	if (first->start != second->start)
		return first->start < second->start ? -1 : 1;
	return first->index < second->index ? -1 : 1;
}

/* Those that have not ended and that start within `ahead`, soonest first. */
static struct value upcoming(struct run *run, const struct value *events, msec ahead)
{
	struct upcoming_event *found = run_alloc(run, events->count + 1, sizeof *found);
	struct value list = value_list(NULL, 0);
	msec now = run->evaluation->now.wall;
	size_t count = 0;

	for (size_t i = 0; i < events->count; i++) {
		struct value event = value_item(run, events, i);
		msec start = time_of(run, &event, "start"), end = time_of(run, &event, "end");

		if (start == NEVER || end == NEVER)
			return missing_because(run, "an event lacks its start or its end");
		if (start >= now + ahead) {
			changes_at_wall(run, start - ahead + 1);
		} else if (end > now) {
			changes_at_wall(run, end);
			found[count++] = (struct upcoming_event){ start, i };
		}
	}
	qsort(found, count, sizeof *found, compare_starts);
	for (size_t i = 0; i < count; i++)
		value_append(run, &list, value_item(run, events, found[i].index));
	return list;
}

static struct value events_of(const struct call *call)
{
	struct run *run = call->run;
	int days = DEFAULT_EVENT_DAYS;
	const struct entity *entity;

	if (!call_int(call, 0, 1, MAX_EVENT_DAYS, &days))
		return missing_because(run, "days is a whole number from 1 to %d", MAX_EVENT_DAYS);

	struct extra_request request = { key_for(call, "calendar.", EXTRA_EVENTS, &entity), days };

	if (!request.key)
		return MISSING;

	const struct extra *extra = extra_ask(run->evaluation, &request, entity);
	struct value events = list_in(run, extra, request.key);
	msec now = run->evaluation->now.wall, ahead = days * DAY;

	if (!extra || events.kind != VALUE_LIST)
		return MISSING;
	if (now < extra->period.from || now + ahead >= extra->period.until)
		return not_yet_come(run, request.key);
	if (extra->period.until != NEVER)
		changes_at_wall(run, extra->period.until - ahead);
	return upcoming(run, &events, ahead);
}

static struct value list_or_unknown(struct value value)
{
	return value.kind == VALUE_LIST ? value : UNKNOWN_LIST;
}

static struct value filter_forecast(const struct call *call)
{
	return list_or_unknown(forecast_of(call));
}

static struct value filter_events(const struct call *call)
{
	return list_or_unknown(events_of(call));
}

static struct value filter_todo_items(const struct call *call)
{
	return list_or_unknown(read_list(call, "todo.", EXTRA_ITEMS));
}

static struct value filter_notifications(const struct call *call)
{
	const struct extra *extra = extra_read(call->run->evaluation, EXTRA_NOTIFICATIONS, NULL);

	return list_or_unknown(list_in(call->run, extra, EXTRA_NOTIFICATIONS));
}

static struct value in_own_words(struct run *run, const struct entity *entity, bool *is_replaced)
{
	struct strbuf text = { 0 };

	*is_replaced =
		state_in_own_words(run_own(run, xstrndup(entity->id, strcspn(entity->id, "."))),
				   entity_text_attribute(entity, "device_class"), entity->state,
				   run->vocabulary, &text);
	return value_state(run_own(run, strbuf_take(&text)));
}

static struct value entity_state_in_words(struct run *run, const struct entity *entity)
{
	if (!entity_state_has_value(entity->state))
		return value_state(entity->state);

	bool is_replaced;
	struct value own = in_own_words(run, entity, &is_replaced);

	if (is_replaced) /* the user's word wins over Home Assistant's */
		return own;

	const struct extra *words = extra_read(run->evaluation, EXTRA_WORDS, entity);

	if (words && state_words_cover(&words->value, entity)) {
		const char *text = state_words_find(&words->value, entity);
		struct value value = text ? value_text(text) : value_state(entity->state);

		value.joins = value.kind == VALUE_TEXT;
		return value;
	}
	if (run->evaluation->env->entities->is_awaited && !(words && words->problem))
		return not_yet_come(run, EXTRA_WORDS);
	return own;
}

char *entity_words(struct evaluation *evaluation, const struct entity *entity)
{
	struct run run = run_for_panel(NULL, evaluation);
	struct value words = entity_state_in_words(&run, entity);
	/* A state such as "None" is missing in a template, but is a true option of a select. */
	const char *text = words.kind == VALUE_MISSING ? words.word : words.text;
	char *copy = text && entity_state_has_value(entity->state) ? xstrdup(text) : NULL;

	run_end(&run);
	return copy;
}

static struct value filter_state_translated(const struct call *call)
{
	struct lookup found = entity_of_input(call);

	if (!found.entity)
		return found.is_sure ? value_state("unknown") : MISSING;
	return entity_state_in_words(call->run, found.entity);
}

static const struct filter rows[] = {
	{ "state_translated", "", 0, AS_EITHER, READS_ENTITY, 0, filter_state_translated },
	{ "forecast", "type", 0, AS_EITHER, READS_ENTITY | TAKES_MISSING, 0, filter_forecast },
	{ "events", "days", 0, AS_EITHER, READS_ENTITY | TAKES_MISSING, 0, filter_events },
	{ "todo_items", "", 0, AS_EITHER, READS_ENTITY | TAKES_MISSING, 0, filter_todo_items },
	{ "notifications", "", 0, AS_FUNCTION, READS_ENTITY | NO_INPUT, 0, filter_notifications },
};

const struct filter_table extra_filters = { rows, ARRAY_LEN(rows) };
