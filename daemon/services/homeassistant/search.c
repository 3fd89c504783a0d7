#include "services/homeassistant/search.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "store/extras.h"

enum { MAX_PATTERNS = 1024 }; /* each keystroke in the editor may add one */

static void advance(void *owner)
{
	struct entity_search *search = owner;
	struct instant now = clock_now();

	if (now.mono >= search->ends) {
		entity_search_stop(search);
		return;
	}

	msec next = earliest(store_advance(search->store, now), search->ends);

	if (search->session)
		next = earliest(next, api_session_advance(search->session, now));
	timer_set(search->timer, next);
}

static void on_online(void *owner)
{
	struct entity_search *search = owner;

	search->session =
		api_session_new(api_link_api(search->link), search->store, &search->unknown);
	api_session_set_language(search->session, search->language);
	timer_set(search->timer, 0);
}

static bool on_message(void *owner, const struct api_message *message, struct error *error)
{
	struct entity_search *search = owner;

	timer_set(search->timer, 0);
	return api_session_receive(search->session, message, clock_now(), error);
}

static void want_none(struct entities *entities)
{
	while (entities->wanted.count)
		entities_want(entities, entities->wanted.items[0].text, false);
}

/* If all entities are too much, it goes on with those that previews name. */
static void on_offline(void *owner, const struct error *error, bool for_good)
{
	struct entity_search *search = owner;

	(void)for_good;
	api_session_free(search->session, clock_mono());
	search->session = NULL;
	entities_forget(store_entities(search->store), clock_now());
	extras_forget(search->store, clock_now());
	if (error->code == ERROR_FULL || error->code == ERROR_TOO_LONG) {
		search->overflow = *error;
		want_none(store_entities(search->store));
	}
}

static void explain_entity(const void *owner, const char *id, bool may_search, struct strbuf *out)
{
	const struct entity_search *search = owner;

	unknown_entities_explain(&search->unknown, store_entities(search->store), id, may_search,
				 out);
}

static void start(struct entity_search *search)
{
	struct hub *hub = search->hub;
	const struct homeassistant_settings *settings = homeassistant_settings(hub->config);

	search->store = store_new(facts_machine(&hub->facts), clock_now());
	search->timer = timer_new(hub->events, advance, search);
	search->link = api_link_new(
		hub->events, settings,
		(struct api_link_listener){ on_online, on_message, on_offline, search });
	search->unknown.is_quiet = true;

	struct entities *entities = store_entities(search->store);

	entities_allow(entities, settings->entities.items, settings->entities.count);
	entities_set_explainer(entities, explain_entity, search);
	store_set_preview_entities(board_store(hub->board), &entities->table);
}

static void keep_running(struct entity_search *search)
{
	if (!search->link)
		start(search);
	search->ends = clock_mono() + SEARCH_LEASE;
	timer_set(search->timer, 0);
}

static bool is_valid_pattern(const char *pattern)
{
	size_t dot = strcspn(pattern, ".");
	char *example = xasprintf("%.*s.x", (int)dot, pattern);
	bool is_valid = entity_id_is_valid(strcmp(pattern + dot, ".*") == 0 ? example : pattern);

	free(example);
	return is_valid || strcmp(pattern, ALL_ENTITIES) == 0;
}

void entity_search_fetch(struct entity_search *search, const char *pattern)
{
	if (!is_valid_pattern(pattern)) /* one would make Home Assistant refuse all */
		return;
	keep_running(search);

	struct entities *entities = store_entities(search->store);

	if (entities->wanted.count >= MAX_PATTERNS)
		want_none(entities);
	if (!entity_set_covers(&entities->wanted, pattern) &&
	    !(*search->overflow.text && strchr(pattern, '*')))
		entities_want(entities, pattern, true);
}

void entity_search_fetch_extra(struct entity_search *search, const char *key)
{
	char *id = xstrndup(key, strcspn(key, "/"));

	keep_running(search);
	extras_ask(search->store, key, 0, clock_mono());
	entity_search_fetch(search, id);
	free(id);
}

void entity_search_stop(struct entity_search *search)
{
	if (!search->link)
		return;
	store_set_preview_entities(board_store(search->hub->board), NULL);
	api_session_free(search->session, clock_mono());
	api_link_free(search->link);
	timer_free(search->timer);
	unknown_entities_free(&search->unknown);
	store_free(search->store);
	*search = (struct entity_search){ .hub = search->hub, .language = search->language };
}
