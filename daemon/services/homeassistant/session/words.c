/* Fetches the words for the states of the subscribed entities, while a template needs them. They
 * come in two answers: those of domains and device classes, and those that integrations give their
 * own entities. template/state_words.h has the form in which they are kept. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "services/homeassistant/session/internal.h"

#define STATE ".state."

enum { MAX_WORDS = 16384, MAX_WORDS_MEMORY = 8 * 1024 * 1024, MAX_TEXT_BYTES = 1024 };

/* A new reference to {"language", "domains": {DOMAIN: true}, "own": {ID: start of its keys}}. */
static json_t *describe_need(const struct api_session *session)
{
	const struct entity_table *table = &session->entities->table;
	json_t *domains = allocated(json_object()), *own = allocated(json_object());

	for (size_t i = 0; i < table->count; i++) {
		const char *id = table->items[i]->id;
		json_t *prefix = json_object_get(session->registry.word_prefixes, id);

		json_object_setn_new(domains, id, strcspn(id, "."), json_true());
		if (prefix)
			json_object_set(own, id, prefix);
	}
	return allocated(json_pack("{ss so so}", "language",
				   session->words.language ? session->words.language : "en",
				   "domains", domains, "own", own));
}

static json_t *integrations_of(json_t *own)
{
	json_auto_t *seen = allocated(json_object());
	json_t *names = allocated(json_array()), *prefix;
	const char *key;

	json_object_foreach(own, key, prefix) {
		const char *name = json_string_value(prefix) + strlen("component.");

		json_object_setn_new(seen, name, strcspn(name, "."), json_true());
	}
	json_object_foreach(seen, key, prefix)
		json_array_append_new(names, json_string(key));
	return names;
}

static void ask(struct api_session *session)
{
	struct word_fetch *fetch = &session->words;
	json_t *language = json_object_get(fetch->need, "language");
	json_t *own = json_object_get(fetch->need, "own");

	fetch->by_prefix = allocated(json_object());
	fetch->count = 0;
	fetch->domains_request =
		api_send(session->api, "{ss sO ss}", "type", "frontend/get_translations",
			 "language", language, "category", "entity_component");
	if (json_object_size(own))
		fetch->own_request =
			api_send(session->api, "{ss sO ss so}", "type", "frontend/get_translations",
				 "language", language, "category", "entity", "integration",
				 integrations_of(own));
}

msec words_advance(struct api_session *session, msec now)
{
	struct word_fetch *fetch = &session->words;
	const struct extra *words = extras_find(session->store, EXTRA_WORDS);

	if (!words || fetch->by_prefix || session->registry.request ||
	    !subscription_is_complete(session) || !session->entities->table.count)
		return NEVER;

	bool is_lost = words->value.kind == DATUM_ABSENT && !words->problem;

	if (!is_lost && !fetch->must_check &&
	    fetch->table_changes == session->entities->table_changes)
		return NEVER;
	if (!throttle_allows(&fetch->checks, now))
		return now + SECOND;
	if (!session->registry.word_prefixes) {
		registry_fetch(session);
		return NEVER;
	}

	json_auto_t *before = fetch->need;

	fetch->need = describe_need(session);
	fetch->table_changes = session->entities->table_changes;
	fetch->must_check = false;
	if (is_lost || !json_equal(before, fetch->need))
		ask(session);
	return NEVER;
}

/* Turns each {"PREFIX.state.STATE": text} into {"PREFIX": {"STATE": text}}. */
static void collect(struct word_fetch *fetch, struct json_span resources)
{
	struct json_walk walk = json_walk_object(resources);

	while (fetch->count < MAX_WORDS && json_walk_next(&walk)) {
		if (walk.key.length + walk.value.length > MAX_TEXT_BYTES)
			continue;

		AUTO_FREE char *prefix = span_text(walk.key);
		char *end = prefix ? strstr(prefix, STATE) : NULL;

		if (end && (!strstr(prefix, ".state_attributes.") ||
			    strstr(prefix, ".entity_component._."))) {
			*end = '\0';
			if (!json_object_get(fetch->by_prefix, prefix))
				json_object_set_new(fetch->by_prefix, prefix, json_object());
			json_object_set_new(json_object_get(fetch->by_prefix, prefix),
					    end + strlen(STATE), span_parse(walk.value));
			fetch->count++;
		}
	}
}

/* A new reference; NULL if it would be too large. */
static json_t *select_needed(const struct word_fetch *fetch)
{
	enum { BYTES_PER_WORD = 128 };
	json_auto_t *words = allocated(json_copy(json_object_get(fetch->need, "domains")));
	json_t *value;
	const char *key;
	size_t count = 0;

	json_object_foreach(fetch->by_prefix, key, value) {
		char domain[64], device_class[64], name[sizeof domain + sizeof device_class];

		if (sscanf(key, "component.%63[^.].entity_component.%63s", domain, device_class) ==
			    2 &&
		    json_object_get(words, domain)) {
			snprintf(name, sizeof name, "%s/%s", domain, device_class);
			json_object_set(words, name, value);
		}
	}
	json_object_foreach(json_object_get(fetch->need, "own"), key, value) {
		json_t *by_state = json_object_get(fetch->by_prefix, json_string_value(value));

		count += json_object_size(by_state);
		json_object_set(words, key, by_state);
	}
	return count <= MAX_WORDS_MEMORY / BYTES_PER_WORD ? json_incref(words) : NULL;
}

static void finish(struct api_session *session, bool has_all, struct instant now)
{
	struct word_fetch *fetch = &session->words;

	if (!has_all || !set_json_extra(session->store, EXTRA_WORDS, select_needed(fetch), now))
		extras_unset(session->store, EXTRA_WORDS, "Home Assistant did not send them", now);
	json_decref(fetch->by_prefix);
	fetch->by_prefix = NULL;
	fetch->domains_request = fetch->own_request = 0;
}

void words_receive(struct api_session *session, const struct api_message *message,
		   struct instant now)
{
	struct word_fetch *fetch = &session->words;

	if (message->id != fetch->domains_request && message->id != fetch->own_request)
		return;
	if (message->id == fetch->own_request)
		fetch->own_request = 0;
	else
		fetch->domains_request = 0;
	if (message->type == API_RESULT)
		collect(fetch, span_member(message->body, "resources"));
	if (message->type != API_RESULT || (!fetch->domains_request && !fetch->own_request))
		finish(session, message->type == API_RESULT, now);
}

void api_session_set_language(struct api_session *session, const char *language)
{
	replace_text(&session->words.language, xstrdup_or_null(language));
	session->words.must_check = true;
	session->names.due = 0; /* the unit of temperatures is among the same settings */
}

void words_free(struct word_fetch *fetch)
{
	free(fetch->language);
	json_decref(fetch->need);
	json_decref(fetch->by_prefix);
}
