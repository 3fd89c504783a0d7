/* Tries out sources that are not saved yet, for a preview or a search. */
#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/web/editor/editor.h"
#include "template/entity.h"

/* Devices announce the templates, and each may use up its whole budget. */
#define MAX_FEEDING_TIME ((msec)250)

enum { MAX_MESSAGES = 8 };

static bool is_taken(const struct draft_store *self, const char *name)
{
	for (size_t i = 0; i < self->scope.source_count; i++)
		if (strcmp(self->names[i], name) == 0)
			return true;
	return false;
}

static char *clean_member(const json_t *object, const char *name)
{
	const char *text = string_member(object, name);

	return text && *text ? payload_text(text, strlen(text)) : NULL;
}

/* From a source's keys, or from what its device announces. For description_free(). */
static struct description description_of(const json_t *object, const char *key_of_name)
{
	const json_t *decimals = json_object_get(object, "decimals");
	json_int_t precision = json_integer_value(decimals);
	char *name = clean_member(object, key_of_name);

	return (struct description){
		.device = clean_member(object, "device"),
		.name = name,
		.is_label = name && strcmp(key_of_name, "label") == 0,
		.domain = clean_member(object, "domain"),
		.device_class = clean_member(object, "class"),
		.unit = clean_member(object, "unit"),
		.has_precision = json_is_integer(decimals),
		.precision = precision >= 0 && precision <= MAX_PRECISION ? (int)precision : 0,
	};
}

static bool compile(const json_t *source, struct scope scope, struct source_settings *settings,
		    struct error *error)
{
	const char *match = string_member(source, "match");
	const char *value_template = string_member(source, "value_template");

	scope.has_payload = true;
	if (match && !(settings->match = template_parse_condition(match, &scope, error)))
		return refuse(error, "its match does not work here: %s", error->text);
	scope.has_value = true;
	if (value_template &&
	    !(settings->value_template = template_parse(value_template, &scope, error)))
		return refuse(error, "its value template does not work here: %s", error->text);
	return true;
}

static bool add_source(struct draft_store *self, const json_t *source, const struct scope *scope,
		       struct error *error)
{
	const char *key = string_member(source, "topic") ? "topic" : "discovery";
	const char *name = string_member(source, "name"), *address = string_member(source, key);
	struct source_settings settings = { .kind = source_kind_of_key(key), .stale = NEVER };

	if (!name || !address)
		return refuse(error, "this is no source; give it a name and a topic");
	if (!template_check_source_name(name, error))
		return false;
	if (is_taken(self, name))
		return refuse(error, "there is a source \"%s\" already; choose another name", name);
	if (!compile(source, *scope, &settings, error)) {
		source_settings_free(&settings);
		return false;
	}
	settings.name = xstrdup(name);
	settings.address = xstrdup(address);
	settings.description = description_of(source, "label");
	self->sources[self->count++] = settings;
	self->names[self->scope.source_count++] = settings.name;
	return true;
}

/* message has a "topic", and a "payload" unless that was too long. */
static void feed_message(const struct draft_store *self, json_t *source, const json_t *message,
			 struct instant now)
{
	struct arrival arrival = { .topic = string_member(message, "topic"),
				   .bytes = string_member(message, "payload") };
	struct error ignored; /* it also becomes the status of the source */

	if (!arrival.bytes) {
		json_object_set_new(source, "cause", json_string(TOO_LONG_FOR_LIST));
		return;
	}
	arrival.length = strlen(arrival.bytes);
	store_feed(self->store, string_member(source, "name"), NULL, &arrival, now, &ignored);
	arrival_end(&arrival);
}

static void feed_state(const struct draft_store *self, json_t *source, const json_t *sensor,
		       struct instant now)
{
	const char *name = string_member(source, "name");
	AUTO(description) description = description_of(sensor, "name");
	AUTO_FREE char *state = clean_member(sensor, "state");

	store_announce(self->store, name, &description, now);
	if (state)
		store_set_text(self->store, name, state, now.mono, now);
	json_object_set(source, "cause", json_object_get(sensor, "cause"));
	json_object_set(source, "problem", json_object_get(sensor, "problem"));
}

static void feed(const struct draft_store *self, json_t *source, struct instant now)
{
	bool has_topic = string_member(source, "topic");
	struct search_request request = { has_topic ? SEARCH_TOPICS : SEARCH_SENSORS, "",
					  MAX_MESSAGES, source };
	struct error ignored;
	size_t i;

	if (has_topic && string_member(source, "payload")) {
		feed_message(self, source, source, now);
		return;
	}

	json_auto_t *found = hub_search(self->hub, &request, &ignored);
	json_t *item;

	json_array_foreach(json_object_get(found, "items"), i, item)
		(has_topic ? feed_message : feed_state)(self, source, item, now);
	store_set_note(self->store, string_member(source, "name"), string_member(source, "cause"));
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

struct draft_store draft_store_make(struct hub *hub, json_t *sources, struct instant now)
{
	const struct scope *configured = &hub->config->board.scope;
	size_t most = json_array_size(sources), i;
	struct draft_store self = {
		.hub = hub,
		.store = store_new(facts_machine(&hub->facts), now),
		.scope = *configured,
		.sources = xcalloc(most, sizeof *self.sources),
		.names = xcalloc(configured->source_count + most, sizeof *self.names),
	};
	struct error error;
	json_t *source;

	for (i = 0; i < configured->source_count; i++)
		self.names[i] = configured->sources[i];
	json_array_foreach(sources, i, source)
		if (!add_source(&self, source, configured, &error))
			json_object_set_new(source, "problem", json_string(error.text));
	qsort(self.names, self.scope.source_count, sizeof *self.names, compare_names);
	self.scope.sources = self.names;

	store_make_overlay(self.store, board_store(hub->board));
	store_configure(self.store, self.sources, self.count, configured->charset, now);
	json_array_foreach(sources, i, source)
		if (!json_object_get(source, "problem") &&
		    clock_mono() < now.mono + MAX_FEEDING_TIME)
			feed(&self, source, now);
	return self;
}

struct evaluation draft_store_evaluation(const struct draft_store *self, struct instant now,
					 struct dependencies *dependencies)
{
	struct evaluation evaluation = board_evaluation(self->hub->board, now);

	evaluation.env = store_environment(self->store);
	evaluation.dependencies = dependencies;
	return evaluation;
}

void draft_store_free(struct draft_store *self)
{
	store_free(self->store);
	for (size_t i = 0; i < self->count; i++)
		source_settings_free(&self->sources[i]);
	free(self->sources);
	free(self->names);
}
