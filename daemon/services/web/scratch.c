#include "services/web/scratch.h"

#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"

static const char *member(const json_t *source, const char *name)
{
	return json_string_value(json_object_get(source, name));
}

static bool is_taken(const struct scratch *scratch, const char *name)
{
	for (size_t i = 0; i < scratch->scope.source_count; i++)
		if (strcmp(scratch->names[i], name) == 0)
			return true;
	return false;
}

static bool add_source(struct scratch *scratch, const json_t *source, struct scope scope,
		       struct error *error)
{
	const char *name = member(source, "name"), *topic = member(source, "topic");
	const char *value_template = member(source, "value_template");
	struct source_settings settings = { .kind = source_kind_of_key("topic"), .stale = NEVER };

	if (!name || !topic)
		return refuse(error, "this is no source; give it a name and a topic");
	if (!template_check_source_name(name, error))
		return false;
	if (is_taken(scratch, name))
		return refuse(error, "there is a source \"%s\" already; choose another name", name);
	scope.has_payload = scope.has_value = true;
	if (value_template &&
	    !(settings.value_template = template_parse(value_template, &scope, error)))
		return refuse(error, "its value template does not work here: %s", error->text);
	settings.name = xstrdup(name);
	settings.address = xstrdup(topic);
	scratch->sources[scratch->count++] = settings;
	scratch->names[scratch->scope.source_count++] = settings.name;
	return true;
}

static void feed(const struct scratch *scratch, const json_t *source, struct instant now)
{
	struct arrival arrival = { .topic = member(source, "topic"),
				   .bytes = member(source, "payload") };
	struct error shown_as_its_status;

	if (!arrival.bytes || json_object_get(source, "problem"))
		return;
	arrival.length = strlen(arrival.bytes);
	store_feed(scratch->store, member(source, "name"), NULL, &arrival, now,
		   &shown_as_its_status);
	arrival_end(&arrival);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void scratch_start(struct scratch *scratch, struct hub *hub, json_t *sources, struct instant now)
{
	const struct scope *configured = &hub->config->board.scope;
	size_t most = json_array_size(sources), i;
	struct error error;
	json_t *source;

	*scratch = (struct scratch){
		.store = store_new(facts_machine(&hub->facts), now),
		.scope = *configured,
		.sources = xcalloc(most, sizeof *scratch->sources),
		.names = xcalloc(configured->source_count + most, sizeof *scratch->names),
	};
	for (i = 0; i < configured->source_count; i++)
		scratch->names[i] = configured->sources[i];
	json_array_foreach(sources, i, source)
		if (!add_source(scratch, source, *configured, &error))
			json_object_set_new(source, "problem", json_string(error.text));
	qsort(scratch->names, scratch->scope.source_count, sizeof *scratch->names, compare_names);
	scratch->scope.sources = scratch->names;

	store_lean_on(scratch->store, board_store(hub->board));
	store_configure(scratch->store, scratch->sources, scratch->count, configured->charset, now);
	json_array_foreach(sources, i, source)
		feed(scratch, source, now);
}

void scratch_end(struct scratch *scratch)
{
	store_free(scratch->store);
	for (size_t i = 0; i < scratch->count; i++)
		source_settings_free(&scratch->sources[i]);
	free(scratch->sources);
	free(scratch->names);
}
