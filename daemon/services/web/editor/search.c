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
#include <stdlib.h>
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

/* Starts a draft store that has the source, and copies its "problem" and "cause" to the item. Takes
 * over the source. Source and item may be NULL. */
static void try_source(struct draft_store *values, struct hub *hub, json_t *source, json_t *item)
{
	json_t *sources = json_pack("[o*]", source);

	json_object_set_new(source, "name", json_string(NAME));
	draft_store_begin(values, hub, sources, clock_now());
	json_object_set(item, "problem", json_object_get(source, "problem"));
	json_object_set(item, "cause", json_object_get(source, "cause"));
	json_decref(sources);
}

/* A new reference to the value of an item, or NULL. Any *label gets one to its name. */
static json_t *value_of(const struct draft_store *values, struct hub *hub, const char *name,
			json_t **label)
{
	struct dependencies dependencies = { 0 };
	struct evaluation evaluation =
		draft_store_evaluation(values, hub, clock_now(), &dependencies);
	struct description description = { 0 };
	char *text = items_value_of(name, &evaluation, &description);
	json_t *value = json_string(text);

	if (label)
		*label = json_string(description.name);
	hub_fetch_for_preview(hub, &dependencies);
	dependencies_free(&dependencies);
	description_free(&description);
	free(text);
	return value;
}

/* A real source reads the payload, so that a field is listed just as a template will see it. */
static void add_fields(struct hub *hub, json_t *item)
{
	struct draft_store values;
	json_t *field;
	size_t i;

	try_source(&values, hub, json_copy(item), item);

	json_t *described = store_describe(values.store, clock_now());
	json_t *fields = json_object_get(json_array_get(described, 0), "fields");

	json_array_foreach(fields, i, field) {
		json_t *path = json_object_get(field, "path");

		json_string_set(path, json_string_value(path) + strlen(NAME));
	}
	json_object_set(item, "fields", fields);
	json_object_set(item, "more", json_object_get(json_array_get(described, 0), "more"));
	json_decref(described);
	draft_store_end(&values);
}

static void add_sensor_value(struct hub *hub, json_t *item)
{
	struct draft_store values;

	try_source(&values, hub, json_copy(json_object_get(item, "source")), item);
	json_object_set_new(item, "value", value_of(&values, hub, NAME, NULL));
	draft_store_end(&values);
}

static void add_entity_values(struct hub *hub, json_t *item)
{
	char *entity = xasprintf("states.%s", string_member(item, "id"));
	json_t *attributes = allocated(json_object()), *attribute;
	struct draft_store values;
	size_t i;

	try_source(&values, hub, NULL, item);
	json_object_set_new(item, "value", value_of(&values, hub, entity, NULL));
	json_array_foreach(json_object_get(item, "attributes"), i, attribute) {
		char *name = xasprintf("%s.%s", entity, json_string_value(attribute));
		json_t *value = value_of(&values, hub, name, NULL);

		json_object_set_new(attributes, json_string_value(attribute),
				    value ? value : json_null());
		free(name);
	}
	json_object_set_new(item, "values", attributes);
	draft_store_end(&values);
	free(entity);
}

static json_t *list_machine(struct hub *hub, const char *words)
{
	json_t *items = allocated(json_array()), *label;
	struct draft_store values;

	try_source(&values, hub, NULL, NULL);
	for (enum machine_fact fact = 0; fact < FACT_COLUMNS; fact++) {
		char *id = xasprintf("sys.%s", sys_fields[fact].name);
		json_t *value = value_of(&values, hub, id, &label);
		char *text = xasprintf("%s\n%s", id, label ? json_string_value(label) : "");

		if (value && text_has_words(text, words))
			json_array_append_new(items, json_pack("{ss sO sO}", "id", id, "name",
							       label, "value", value));
		json_decref(value);
		json_decref(label);
		free(text);
		free(id);
	}
	draft_store_end(&values);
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
	const struct search *search = searches;
	char *words = http_body_text(request);

	while (search < searches + ARRAY_LEN(searches) && strcmp(request->rest, search->name) != 0)
		search++;
	if (search < searches + ARRAY_LEN(searches))
		run(request, search, words);
	else if (strcmp(request->rest, "machine") == 0)
		http_reply_json(request, list_machine(request->hub, words));
	else
		http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
			    "there is no such search; try topics, sensors, entities or machine");
	free(words);
}
