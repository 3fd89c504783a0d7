/* What other services ask of this one: to call a service, and entities for the editor. */
#include "host/clock.h"
#include "services/homeassistant/service.h"
#include "store/extras.h"

static bool check_on(const struct homeassistant *self, struct error *error)
{
	return self->link || refuse_as(error, ERROR_UNSUPPORTED,
				       "Home Assistant is not set up; add url and token_file under "
				       "[homeassistant]");
}

json_t *homeassistant_search(void *argument, const struct search_request *request,
			     struct error *error)
{
	struct homeassistant *self = argument;

	if (!check_on(self, error))
		return NULL;
	if (self->connected) { /* so a token that is refused is not sent again */
		entity_search_fetch(&self->search, ALL_ENTITIES);
		entity_search_fetch_extra(&self->search, EXTRA_NAMES);
	}

	json_t *answer = entity_search_answer(&self->search, request);

	if (*self->problem.text)
		json_object_set_new(answer, "problem",
				    json_sprintf(HOMEASSISTANT_AWAY "%s", self->problem.text));
	return answer;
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
			entity_search_fetch(&self->search, pattern);
	} else if (dependency->kind == DEPENDS_ON_EXTRA && name &&
		   (dependency->is_pending || (own && extras_find(own, name)))) {
		entity_search_fetch_extra(&self->search, name);
	}
}

bool homeassistant_call(void *argument, const struct call_request *request,
			struct completion completion, struct error *error)
{
	struct homeassistant *self = argument;

	if (!check_on(self, error))
		return false;
	if (!self->connected)
		return refuse_as(error, ERROR_NOT_FOUND, HOMEASSISTANT_AWAY "%s",
				 homeassistant_problem(self));
	if (!api_session_call(self->session, request, completion, clock_mono(), error))
		return false;
	homeassistant_advance(self);
	return true;
}
