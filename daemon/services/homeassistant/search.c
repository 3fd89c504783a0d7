/* Entities for the editor: for its searches, and for previews of pages that are not saved.
 *
 * They come over a connection of their own, into a store of their own. So however many or large
 * they are, the pages that are running keep theirs. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/clock.h"
#include "host/timer.h"
#include "proto/base/alloc.h"
#include "services/homeassistant/service.h"
#include "store/extras.h"
#include "text/text.h"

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
	api_session_set_language(search->session, search->service->locale.language);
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

/* If all entities together pass a limit, the next connection fetches only those that previews
 * name. */
static void on_offline(void *owner, const struct error *error)
{
	struct entity_search *search = owner;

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
	struct hub *hub = search->service->hub;
	const struct homeassistant_settings *settings = settings_of(search->service);

	search->store = store_new(facts_machine(&hub->facts), clock_now());
	search->timer = timer_new(hub->events, advance, search);
	search->link = api_link_new(
		hub->events, settings,
		(struct api_link_listener){ on_online, on_message, on_offline, search });
	search->unknown.is_quiet = true;

	struct entities *entities = store_entities(search->store);

	entities_allow(entities, settings->entities.items, settings->entities.count);
	entities_set_explainer(entities, explain_entity, search);
	store_set_preview_store(search->service->store, search->store);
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
	AUTO_FREE char *example = xasprintf("%.*s.x", (int)dot, pattern);

	return strcmp(pattern, ALL_ENTITIES) == 0 ||
	       entity_id_is_valid(strcmp(pattern + dot, ".*") == 0 ? example : pattern);
}

/* Fetches the entities of a pattern for SEARCH_LEASE. Previews then see them. */
static void fetch_entities(struct entity_search *search, const char *pattern)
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

/* The same for the extra with this key, and for its entity. */
static void fetch_extra(struct entity_search *search, const char *key)
{
	AUTO_FREE char *id = xstrndup(key, strcspn(key, "/"));

	keep_running(search);
	extras_ask(search->store, key, 0, clock_mono());
	fetch_entities(search, id);
}

void entity_search_stop(struct entity_search *search)
{
	if (!search->link)
		return;
	store_set_preview_store(search->service->store, NULL);
	api_session_free(search->session, clock_mono());
	api_link_free(search->link);
	timer_free(search->timer);
	unknown_entities_free(&search->unknown);
	store_free(search->store);
	*search = (struct entity_search){ .service = search->service };
}

/* A preview takes what the running pages have, and gets the rest over the editor's connection. */
void homeassistant_fetch_for_preview(void *argument, const struct dependency *dependency)
{
	struct homeassistant *self = argument;
	const struct store *own = self->search.store;
	const char *name = dependency->name;

	if (!self->connected)
		return;
	if (dependency->kind == DEPENDS_ON_ENTITY) {
		const char *pattern = name ? name : ALL_ENTITIES;

		/* A connection has the words and names only for the entities that it has itself. */
		if (!entity_set_covers(&store_entities(self->store)->table.fetched, pattern) ||
		    (own && (extras_find(own, EXTRA_WORDS) || extras_find(own, EXTRA_NAMES))))
			fetch_entities(&self->search, pattern);
	} else if (dependency->kind == DEPENDS_ON_EXTRA && name &&
		   (dependency->is_pending || (own && extras_find(own, name)))) {
		fetch_extra(&self->search, name);
	}
}

/* The domains that displays show, most often first, and the attributes that are worth a row. */
static const struct domain {
	char name[20], attributes[68];
} domains[] = {
	{ "weather", "temperature humidity wind_speed pressure" },
	{ "climate", "current_temperature temperature current_humidity hvac_action" },
	{ "sensor", "" },
	{ "binary_sensor", "" },
	{ "person", "" },
	{ "sun", "next_rising next_setting" },
	{ "calendar", "message start_time" },
	{ "todo", "" },
	{ "media_player", "media_title media_artist volume_level" },
	{ "lock", "" },
	{ "alarm_control_panel", "" },
	{ "cover", "current_position" },
	{ "light", "" },
	{ "switch", "" },
	{ "water_heater", "current_temperature temperature" },
	{ "humidifier", "current_humidity humidity" },
	{ "vacuum", "battery_level" },
	{ "timer", "finishes_at" },
	{ "fan", "" },
	{ "device_tracker", "battery_level" },
};

/* All is borrowed. */
struct match {
	const struct entity *entity;
	const char *name, *device, *area; /* device and area may be NULL */
	size_t domain; /* its index in domains[]; past the end if it is not there */
	bool is_minor; /* hidden, or for diagnosis or configuration */
};

static const struct datum *member_of(const struct datum *object, const char *key)
{
	return object ? datum_find(object, key) : NULL;
}

static struct match match_of(const struct entity *entity, const struct datum *names)
{
	const struct datum *entry = member_of(names, entity->id);
	const char *name = entity_text_attribute(entity, "friendly_name");
	struct match match = { entity, name ? name : entity->id, datum_find_text(entry, "device"),
			       datum_find_text(entry, "area"),
			       .is_minor = member_of(entry, "hidden") ||
					   member_of(entry, "secondary") };
	size_t length = strcspn(entity->id, ".");

	while (match.domain < ARRAY_LEN(domains) &&
	       (strlen(domains[match.domain].name) != length ||
		strncmp(domains[match.domain].name, entity->id, length) != 0))
		match.domain++;
	return match;
}

static bool has_words(const struct match *match, const char *words)
{
	const char *unit = entity_text_attribute(match->entity, "unit_of_measurement");
	AUTO_FREE char *text = xasprintf("%s\n%s\n%s\n%s\n%s", match->entity->id, match->name,
					 match->device ? match->device : "",
					 match->area ? match->area : "", unit ? unit : "");

	return text_has_words(text, words);
}

/* Even a diagnostic sensor is of more use on a display than a speech engine. */
static int rank_of(const struct match *match)
{
	return 2 * (match->domain == ARRAY_LEN(domains)) + match->is_minor;
}

static int compare_matches(const void *a, const void *b)
{
	const struct match *first = a, *second = b;
	int order = strcasecmp(first->name, second->name);

	if (rank_of(first) != rank_of(second))
		return rank_of(first) - rank_of(second);
	if (first->domain != second->domain)
		return first->domain < second->domain ? -1 : 1;
	return order ? order : strcmp(first->entity->id, second->entity->id);
}

static json_t *attributes_of(const struct match *match)
{
	AUTO_FREE char *all = xstrdup(
		match->domain < ARRAY_LEN(domains) ? domains[match->domain].attributes : "");
	json_t *names = allocated(json_array());

	for (char *rest = all, *name; (name = strsep(&rest, " ")) && *name;)
		if (datum_find(&match->entity->attributes, name))
			json_array_append_new(names, json_string(name));
	return names;
}

static json_t *item_of(const struct match *match)
{
	/* clang-format off */
	return allocated(json_pack("{ss ss so ss* ss*}",
		"id", match->entity->id,
		"name", match->name,
		"attributes", attributes_of(match),
		"device", match->device,
		"area", match->area));
	/* clang-format on */
}

/* A new reference to {ID: NAME}. */
static json_t *areas_of(const struct match *found, size_t count, const struct datum *names)
{
	json_t *areas = allocated(json_object());

	for (size_t i = 0; i < count; i++) {
		if (found[i].is_minor || !found[i].area)
			continue;

		const char *id = datum_find_text(member_of(names, NAMES_AREA_IDS), found[i].area);

		if (id && !json_object_get(areas, id))
			json_object_set_new(areas, id, json_string(found[i].area));
	}
	return areas;
}

/* Answers from what has been fetched so far. */
static json_t *list_matches(const struct entity_search *search,
			    const struct search_request *request)
{
	static const struct entity_table none;
	const struct entity_table *table =
		search->store ? &store_entities(search->store)->table : &none;
	const struct extra *extra = search->store ? extras_find(search->store, EXTRA_NAMES) : NULL;
	const struct datum *names = extra ? &extra->value : NULL;
	AUTO_FREE struct match *found = xcalloc(table->count + 1, sizeof *found);
	json_t *items = allocated(json_array());
	size_t count = 0;

	for (size_t i = 0; i < table->count; i++) {
		found[count] = match_of(table->items[i], names);
		count += has_words(&found[count], request->words);
	}
	qsort(found, count, sizeof *found, compare_matches);
	for (size_t i = 0; i < count && i < request->limit; i++)
		json_array_append_new(items, item_of(&found[i]));
	return allocated(json_pack(
		"{so so sI so*}", "items", items, "areas", areas_of(found, count, names), "more",
		(json_int_t)(count - json_array_size(items)), "problem",
		*search->overflow.text ? json_sprintf("Home Assistant has too much to list: %s",
						      search->overflow.text)
				       : NULL));
}

json_t *homeassistant_search(void *argument, const struct search_request *request,
			     struct error *error)
{
	struct homeassistant *self = argument;

	if (!homeassistant_check_on(self, error))
		return NULL;
	if (self->connected) { /* so a token that is refused is not sent again */
		fetch_entities(&self->search, ALL_ENTITIES);
		fetch_extra(&self->search, EXTRA_NAMES);
	}

	json_t *answer = list_matches(&self->search, request);

	if (*self->problem.text)
		json_object_set_new(answer, "problem",
				    json_sprintf(HOMEASSISTANT_AWAY "%s", self->problem.text));
	return answer;
}
