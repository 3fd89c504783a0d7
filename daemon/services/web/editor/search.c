/* Finds values that no source reads yet, by asking the services that know of them.
 *
 * The reply is that of hub_search(), without payloads. In place of its payload, a topic or sensor
 * has "fields": [{"path", "value"}] and a count of "more", where a path is what follows the
 * source's name in a template. If its payload cannot be read, it has a "problem" instead. If time
 * ran out, it has neither. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"

/* A stand-in for the name of the source, which the page chooses later. */
#define NAME "_found"

/* Devices announce the value templates, and each may use up its whole budget. */
#define MAX_LISTING_TIME ((msec)250)

static const struct search {
	const char *name;
	enum search_kind kind;
	size_t limit;
} searches[] = {
	{ "topics", SEARCH_TOPICS, 40 },
	{ "sensors", SEARCH_SENSORS, 100 },
	{ "entities", SEARCH_ENTITIES, 100 },
};

/* A real source reads the payload, so that a field is listed just as a template will see it. */
static void list_fields(struct hub *hub, json_t *item)
{
	struct instant now = clock_now();
	json_t *source = json_copy(item), *sources = json_pack("[o]", source), *field;
	struct draft_store values;
	size_t i;

	json_object_set_new(source, "name", json_string(NAME));
	draft_store_begin(&values, hub, sources, now);

	json_t *described = store_describe(values.store, now);
	json_t *fields = json_object_get(json_array_get(described, 0), "fields");

	json_array_foreach(fields, i, field) {
		json_t *path = json_object_get(field, "path");

		json_string_set(path, json_string_value(path) + strlen(NAME));
	}
	if (fields) {
		json_object_set(item, "fields", fields);
		json_object_set(item, "more",
				json_object_get(json_array_get(described, 0), "more"));
	} else {
		json_object_set(item, "problem", json_object_get(source, "problem"));
	}
	json_decref(described);
	draft_store_end(&values);
	json_decref(sources);
}

static void run(struct http_request *request, const struct search *search)
{
	char *words = http_body_text(request);
	struct error error;
	struct search_request query = { search->kind, words, .limit = search->limit };
	json_t *answer = hub_search(request->hub, &query, &error), *item;
	size_t i;

	free(words);
	if (!answer) {
		http_refuse_for(request, &error);
		return;
	}

	msec deadline = clock_mono() + MAX_LISTING_TIME;

	json_array_foreach(json_object_get(answer, "items"), i, item) {
		if (json_object_get(item, "topic") && clock_mono() < deadline)
			list_fields(request->hub, item);
		json_object_del(item, "payload");
	}
	http_reply_json(request, answer);
}

void serve_search(struct http_request *request)
{
	for (size_t i = 0; i < ARRAY_LEN(searches); i++) {
		if (strcmp(request->rest, searches[i].name) == 0) {
			run(request, &searches[i]);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
		    "there is no such search; try topics, sensors or entities");
}
