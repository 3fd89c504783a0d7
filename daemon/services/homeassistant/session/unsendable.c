/* Home Assistant leaves an entity out of its snapshots while one of its attributes cannot be
 * written as JSON, such as a number of more than 64 bits. An open window must not vanish for that,
 * so a template fetches its state and its plain attributes. */
#include <stdlib.h>
#include <string.h>

#include "services/homeassistant/session/internal.h"

/* It gives a snapshot of those of `ids` that exist. The = keeps Home Assistant from reading it. */
static const char snapshot_template[] =
	"={\"a\": { {% for id in ids if states[id] %}{% set s = states[id] %}"
	"{{ '' if loop.first else ',' }}\"{{ id }}\": {\"s\": {{ s.state | tojson }}, "
	"\"lc\": {{ s.last_changed.timestamp() }}, \"lu\": {{ s.last_updated.timestamp() }}, "
	"\"a\": { {% for key, v in s.attributes.items() if key is string and "
	"(v is boolean or v is integer or v is float or v is string and v | length < 1000) %}"
	"{{ '' if loop.first else ',' }}{{ key | tojson }}: {{ v | tojson }}{% endfor %} } }"
	"{% endfor %} } }";

static void add_candidate(struct api_session *session, const char *id, struct entity_set *out)
{
	const struct entity *entity = entity_find(&session->entities->table, id);

	if ((!entity || entity->is_outdated) && out->count < MAX_UNSENDABLE_ENTITIES &&
	    entity_set_covers(&session->subscription.asked, id) &&
	    entities_allows(session->entities, id) && !entity_set_covers(out, id))
		entity_set_add(out, id);
}

/* An entity may exist if it did before the snapshot, if a change of it came, or if it is in the
 * registry. */
static struct entity_set find_candidates(struct api_session *session)
{
	const struct entity_set *before = &session->unsendable.ids;
	const struct entity_table *table = &session->entities->table;
	struct entity_set candidates = { 0 };
	const char *id;
	json_t *unused;

	for (size_t i = 0; i < before->count; i++)
		add_candidate(session, before->items[i].text, &candidates);
	for (size_t i = 0; i < table->count; i++)
		if (table->items[i]->is_outdated)
			add_candidate(session, table->items[i]->id, &candidates);
	json_object_foreach(session->entities->precisions, id, unused)
		add_candidate(session, id, &candidates);
	return candidates;
}

void unsendable_look_up(struct api_session *session, struct instant now)
{
	struct unsendable_entities *unsendable = &session->unsendable;
	struct entity_set candidates = find_candidates(session);

	api_unsubscribe(&session->api, &unsendable->subscription);
	entity_set_free(&unsendable->ids);
	unsendable->ids = candidates;
	unsendable->awaits_result = candidates.count;
	entities_remove_outdated(session->entities, &candidates, now);
	if (!candidates.count)
		return;

	json_t *ids = json_array();

	for (size_t i = 0; i < candidates.count; i++) {
		json_array_append_new(ids, json_string(candidates.items[i].text));
		entities_expect(session->entities, candidates.items[i].text, now);
	}
	unsendable->subscription =
		api_send(&session->api, "{ss ss s{so} sb}", "type", "render_template", "template",
			 snapshot_template, "variables", "ids", ids, "report_errors", true);
}

void unsendable_receive(struct api_session *session, const struct api_message *message,
			struct instant now)
{
	struct unsendable_entities *unsendable = &session->unsendable;
	struct entity_set *ids = &unsendable->ids;

	if (message->id != unsendable->subscription || message->type == API_RESULT ||
	    span_is(span_member(message->body, "level"), "WARNING"))
		return;

	struct states_update update = { .entities = session->entities, .wanted = ids, .now = now };
	char *text = span_text(span_member(message->body, "result"));
	struct error then_they_are_absent;

	entities_mark_outdated(session->entities, ids);
	if (text && *text)
		states_apply(&update, span_of_text(text + 1, strlen(text + 1)),
			     &then_they_are_absent);
	free(text);
	entities_remove_outdated(session->entities, &(struct entity_set){ 0 }, now);
	for (size_t i = ids->count; i--;)
		if (!entity_find(&session->entities->table, ids->items[i].text))
			entity_set_remove(ids, ids->items[i].text);
	unsendable->awaits_result = false;
	if (!ids->count)
		api_unsubscribe(&session->api, &unsendable->subscription);
}
