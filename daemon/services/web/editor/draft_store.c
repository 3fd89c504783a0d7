/* Tries out sources that are not saved yet, for a preview or a search. */
#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"

static bool is_taken(const struct draft_store *self, const char *name)
{
	for (size_t i = 0; i < self->scope.source_count; i++)
		if (strcmp(self->names[i], name) == 0)
			return true;
	return false;
}

static bool add_source(struct draft_store *self, const json_t *source, struct scope scope,
		       struct error *error)
{
	const char *name = string_member(source, "name"), *topic = string_member(source, "topic");
	const char *value_template = string_member(source, "value_template");
	struct source_settings settings = { .kind = source_kind_of_key("topic"), .stale = NEVER };

	if (!name || !topic)
		return refuse(error, "this is no source; give it a name and a topic");
	if (!template_check_source_name(name, error))
		return false;
	if (is_taken(self, name))
		return refuse(error, "there is a source \"%s\" already; choose another name", name);
	scope.has_payload = scope.has_value = true;
	if (value_template &&
	    !(settings.value_template = template_parse(value_template, &scope, error)))
		return refuse(error, "its value template does not work here: %s", error->text);
	settings.name = xstrdup(name);
	settings.address = xstrdup(topic);
	self->sources[self->count++] = settings;
	self->names[self->scope.source_count++] = settings.name;
	return true;
}

/* Adds to *work, so that all sources share one budget. */
static void feed(const struct draft_store *self, const json_t *source, size_t *work,
		 struct instant now)
{
	struct arrival arrival = { .topic = string_member(source, "topic"),
				   .bytes = string_member(source, "payload"),
				   .work = *work };
	struct error ignored; /* it also becomes the status of the source */

	if (!arrival.bytes || json_object_get(source, "problem"))
		return;
	arrival.length = strlen(arrival.bytes);
	store_feed(self->store, string_member(source, "name"), NULL, &arrival, now, &ignored);
	*work = arrival.work;
	arrival_end(&arrival);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void draft_store_begin(struct draft_store *self, struct hub *hub, json_t *sources,
		       struct instant now)
{
	const struct scope *configured = &hub->config->board.scope;
	size_t most = json_array_size(sources), work = 0, i;
	struct error error;
	json_t *source;

	*self = (struct draft_store){
		.store = store_new(facts_machine(&hub->facts), now),
		.scope = *configured,
		.sources = xcalloc(most, sizeof *self->sources),
		.names = xcalloc(configured->source_count + most, sizeof *self->names),
	};
	for (i = 0; i < configured->source_count; i++)
		self->names[i] = configured->sources[i];
	json_array_foreach(sources, i, source)
		if (!add_source(self, source, *configured, &error))
			json_object_set_new(source, "problem", json_string(error.text));
	qsort(self->names, self->scope.source_count, sizeof *self->names, compare_names);
	self->scope.sources = self->names;

	store_make_overlay(self->store, board_store(hub->board));
	store_configure(self->store, self->sources, self->count, configured->charset, now);
	json_array_foreach(sources, i, source)
		feed(self, source, &work, now);
}

void draft_store_end(struct draft_store *self)
{
	store_free(self->store);
	for (size_t i = 0; i < self->count; i++)
		source_settings_free(&self->sources[i]);
	free(self->sources);
	free(self->names);
}
