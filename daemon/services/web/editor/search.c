/* Lists values to tick, by asking the services that know of them.
 *
 * The reply is that of hub_search(), with what the display would make of each item:
 *
 *   topics     in place of the payload, "fields": [{"path", "value"}] and a count of "more". A path
 *              is what follows the source's name in a template.
 *   sensors    a "value", or perhaps the "cause" that there is none
 *   entities   a "value", and those of its attributes as "values": {NAME: value or null}
 *   machine    {"id", "name", "value"} for each figure that this machine has
 *
 * A topic or sensor that cannot be used has a "problem". If time ran out, an item has no values. */
#include <string.h>

#include "host/clock.h"
#include "items/items.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"
#include "text/text.h"

/* A stand-in for the name of the source, which the page chooses later. */
#define NAME "_found"

/* Devices announce the value templates, and each may use up its whole budget. */
#define MAX_LISTING_TIME ((msec)250)

/* Makes a draft store that has a copy of the source, and gives the item its "problem" and "cause".
 * With a NULL source, the store is empty. */
static struct draft_store try_source(struct hub *hub, json_t *source, json_t *item)
{
	json_t *copy = json_copy(source);
	json_auto_t *sources = json_pack("[o*]", copy);

	json_object_set_new(copy, "name", json_string(NAME));

	struct draft_store values = draft_store_make(hub, sources, clock_now());

	json_object_set(item, "problem", json_object_get(copy, "problem"));
	json_object_set(item, "cause", json_object_get(copy, "cause"));
	return values;
}

/* A new reference to the value of an item, or NULL. Any *label gets one to its name. */
static json_t *value_of(const struct draft_store *values, const char *name, json_t **label)
{
	AUTO(dependencies) dependencies = { 0 };
	struct evaluation evaluation = draft_store_evaluation(values, clock_now(), &dependencies);
	AUTO(description) description = { 0 };
	AUTO_FREE char *text = items_value_of(name, &evaluation, &description);

	if (label)
		*label = json_string(description.name);
	hub_fetch_for_preview(values->hub, &dependencies);
	return json_string(text);
}

/* A real source reads the payload, so that a field is listed just as a template will see it. */
static void add_fields(struct hub *hub, json_t *item)
{
	AUTO(draft_store) values = try_source(hub, item, item);
	json_auto_t *described = store_describe(values.store, clock_now());
	json_t *fields = json_object_get(json_array_get(described, 0), "fields"), *field;
	size_t i;

	json_array_foreach(fields, i, field) {
		json_t *path = json_object_get(field, "path");

		json_string_set(path, json_string_value(path) + strlen(NAME));
	}
	json_object_set(item, "fields", fields);
	json_object_set(item, "more", json_object_get(json_array_get(described, 0), "more"));
}

static void add_sensor_value(struct hub *hub, json_t *item)
{
	AUTO(draft_store) values = try_source(hub, json_object_get(item, "source"), item);

	json_object_set_new(item, "value", value_of(&values, NAME, NULL));
}

static void add_entity_values(struct hub *hub, json_t *item)
{
	AUTO(draft_store) values = draft_store_make(hub, NULL, clock_now());
	AUTO_FREE char *entity = xasprintf("states.%s", string_member(item, "id"));
	json_t *attributes = allocated(json_object()), *attribute;
	size_t i;

	json_object_set_new(item, "value", value_of(&values, entity, NULL));
	json_array_foreach(json_object_get(item, "attributes"), i, attribute) {
		AUTO_FREE char *name = xasprintf("%s.%s", entity, json_string_value(attribute));
		json_t *value = value_of(&values, name, NULL);

		json_object_set_new(attributes, json_string_value(attribute),
				    value ? value : json_null());
	}
	json_object_set_new(item, "values", attributes);
}

static json_t *list_machine(struct hub *hub, const char *words)
{
	AUTO(draft_store) values = draft_store_make(hub, NULL, clock_now());
	json_t *items = allocated(json_array());

	for (enum machine_fact fact = 0; fact < FACT_COLUMNS; fact++) {
		AUTO_FREE char *id = xasprintf("sys.%s", sys_fields[fact].name);
		json_auto_t *label = NULL;
		json_auto_t *value = value_of(&values, id, &label);
		AUTO_FREE char *text =
			xasprintf("%s\n%s", id, label ? json_string_value(label) : "");

		if (value && text_has_words(text, words))
			json_array_append_new(items, json_pack("{ss sO sO}", "id", id, "name",
							       label, "value", value));
	}
	return allocated(json_pack("{so si}", "items", items, "more", 0));
}

static const struct search {
	const char *name;
	enum search_kind kind;
	size_t limit;
	void (*add_values)(struct hub *hub, json_t *item);
} searches[] = {
	{ "topics", SEARCH_TOPICS, 40, add_fields },
	{ "sensors", SEARCH_SENSORS, 100, add_sensor_value },
	{ "entities", SEARCH_ENTITIES, 100, add_entity_values },
};

static void run(struct http_request *request, const struct search *search, const char *words)
{
	struct error error;
	struct search_request query = { search->kind, words, .limit = search->limit };
	json_t *answer = hub_search(request->hub, &query, &error), *item;
	msec deadline = clock_mono() + MAX_LISTING_TIME;
	size_t i;

	if (!answer) {
		http_refuse_for(request, &error);
		return;
	}
	json_array_foreach(json_object_get(answer, "items"), i, item) {
		if (clock_mono() < deadline)
			search->add_values(request->hub, item);
		json_object_del(item, "payload");
	}
	http_reply_json(request, answer);
}

void serve_search(struct http_request *request)
{
	AUTO_FREE char *words = http_body_text(request);

	for (size_t i = 0; i < ARRAY_LEN(searches); i++) {
		if (strcmp(request->rest, searches[i].name) == 0) {
			run(request, &searches[i], words);
			return;
		}
	}
	if (strcmp(request->rest, "machine") == 0)
		http_reply_json(request, list_machine(request->hub, words));
	else
		http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
			    "there is no such search; try topics, sensors, entities or machine");
}
