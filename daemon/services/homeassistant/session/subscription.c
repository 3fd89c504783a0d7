/* Keeps one subscription to the entities that are wanted. It is renewed when they change, and when
 * Home Assistant could not send a change. */
#include <fnmatch.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/homeassistant/session/internal.h"

enum { MAX_LISTED_IDS = 2048 }; /* past these, whole domains are asked for */

/* The pause between two snapshots doubles while changes keep getting lost. */
#define FIRST_RESYNC_PAUSE (SECOND / 2)
#define LONGEST_RESYNC_PAUSE (10 * SECOND)

/* A pattern sorts directly before those that it covers. */
static struct entity_set widest_of(const struct entity_set *patterns)
{
	struct entity_set widest = { 0 };

	for (size_t i = 0; i < patterns->count; i++)
		if (!entity_set_covers(&widest, patterns->items[i].text))
			entity_set_add(&widest, patterns->items[i].text);
	return widest;
}

static bool same_patterns(const struct entity_set *a, const struct entity_set *b)
{
	for (size_t i = 0; i < a->count && i < b->count; i++)
		if (strcmp(a->items[i].text, b->items[i].text) != 0)
			return false;
	return a->count == b->count;
}

/* Adds globs for the entities of a domain, or of "*", that the key `entities` allows. */
static void add_globs(const struct entities *entities, const char *domain, json_t *globs)
{
	if (!entities->allowed_count)
		json_array_append_new(globs, json_sprintf("%s.*", domain));
	for (size_t i = 0; i < entities->allowed_count; i++) {
		const char *allowed = entities->allowed[i], *dot = strchr(allowed, '.');
		AUTO_FREE char *its_domains = xstrndup(allowed, strcspn(allowed, "."));

		if (!dot || strcmp(domain, ALL_ENTITIES) == 0)
			json_array_append_new(globs, json_string(allowed));
		else if (fnmatch(its_domains, domain, 0) == 0)
			json_array_append_new(globs, json_sprintf("%s%s", domain, dot));
	}
}

static void split_patterns(const struct api_session *session, json_t *ids, json_t *globs)
{
	const struct entity_set *asked = &session->subscription.asked;
	AUTO_FREE char *last_domain = NULL;

	for (size_t i = 0; i < asked->count; i++) {
		const char *pattern = asked->items[i].text;

		if (!strchr(pattern, '*') && i < MAX_LISTED_IDS) {
			if (entities_allows(session->entities, pattern))
				json_array_append_new(ids, json_string(pattern));
			continue;
		}

		char *domain = xstrndup(pattern, strcspn(pattern, "."));

		if (!same_text(domain, last_domain))
			add_globs(session->entities, domain, globs);
		replace_text(&last_domain, domain);
	}
}

json_t *subscription_filter(const struct api_session *session, bool may_include)
{
	json_auto_t *ids = allocated(json_array()), *globs = allocated(json_array());
	bool wants_all = entity_set_covers(&session->subscription.asked, ALL_ENTITIES) &&
			 !session->entities->allowed_count;

	split_patterns(session, ids, globs);
	if (json_array_size(globs) && may_include && !wants_all)
		return json_pack("{s{sO sO}}", "include", "entities", ids, "entity_globs", globs);
	if (json_array_size(globs))
		return json_object();
	return json_array_size(ids) ? json_pack("{sO}", "entity_ids", ids) : NULL;
}

/* Home Assistant leaves an entity out of its snapshots while one of its attributes cannot be
 * written as JSON, such as a number of more than 64 bits. An open window must not vanish for that,
 * so this template gives a snapshot of those of `ids` that exist, with their plain attributes. The
 * leading = keeps Home Assistant from parsing the output. */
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

/* After a snapshot, finds out which of the entities that it lacks exist all the same. */
static void unsendable_look_up(struct api_session *session, struct instant now)
{
	struct unsendable_entities *unsendable = &session->unsendable;
	struct entity_set candidates = find_candidates(session);

	api_unsubscribe(session->api, &unsendable->subscription);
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
		api_send(session->api, "{ss ss s{so} sb}", "type", "render_template", "template",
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
	AUTO_FREE char *text = span_text(span_member(message->body, "result"));
	struct error ignored; /* the entities are then absent */

	entities_mark_outdated(session->entities, ids);
	if (text && *text)
		states_apply(&update, span_of_text(text + 1, strlen(text + 1)), &ignored);
	entities_remove_outdated(session->entities, &(struct entity_set){ 0 }, now);
	for (size_t i = ids->count; i--;)
		if (!entity_find(&session->entities->table, ids->items[i].text))
			entity_set_remove(ids, ids->items[i].text);
	unsendable->awaits_result = false;
	if (!ids->count)
		api_unsubscribe(session->api, &unsendable->subscription);
}

bool subscription_is_complete(const struct api_session *session)
{
	return !session->subscription.must_renew && !session->subscription.awaits_snapshot &&
	       !session->unsendable.awaits_result;
}

static void end_snapshot(struct api_session *session, struct instant now)
{
	session->subscription.awaits_snapshot = false;
	unsendable_look_up(session, now);
	entities_end_snapshot(session->entities, &session->subscription.asked, now);
}

static void subscribe(struct api_session *session, struct instant now)
{
	struct entity_subscription *subscription = &session->subscription;
	json_t *command = subscription_filter(session, !subscription->include_refused);

	api_unsubscribe(session->api, &subscription->id);
	subscription->resync_due = NEVER;
	if (!command) { /* an empty filter would mean all */
		entities_forget(session->entities, now);
		end_snapshot(session, now);
		return;
	}
	registry_fetch(session); /* first, so that no state shows before it can be rounded */
	subscription->has_include = json_object_get(command, "include");
	json_object_set_new(command, "type", json_string("subscribe_entities"));
	subscription->id = api_send(session->api, "o", command);
	subscription->is_accepted = false;
	subscription->awaits_snapshot = true;
}

msec subscription_advance(struct api_session *session, struct instant now)
{
	struct entity_subscription *subscription = &session->subscription;
	const struct entities *entities = session->entities;

	if (subscription->awaits_snapshot)
		return NEVER;
	if (now.mono >= subscription->resync_due)
		subscription->must_renew = true;
	if (!subscription->must_renew && subscription->wanted_changes == entities->wanted_changes)
		return subscription->resync_due;

	struct entity_set wanted = widest_of(&entities->wanted);
	bool differs = subscription->must_renew || !same_patterns(&wanted, &subscription->asked);

	if (differs && !throttle_allows(&session->large_requests, now.mono)) {
		entity_set_free(&wanted);
		return now.mono + SECOND;
	}
	entity_set_free(&subscription->asked);
	subscription->asked = wanted;
	subscription->wanted_changes = entities->wanted_changes;
	subscription->must_renew = false;
	if (differs)
		subscribe(session, now);
	return subscription->resync_due;
}

static void schedule_resync(struct entity_subscription *subscription, msec now)
{
	if (subscription->resync_due != NEVER)
		return;
	if (now - subscription->last_resync > 2 * LONGEST_RESYNC_PAUSE)
		subscription->resync_pause = 0;
	subscription->resync_due =
		latest(now, subscription->last_resync + subscription->resync_pause);
	subscription->last_resync = subscription->resync_due;
	subscription->resync_pause = earliest(
		latest(2 * subscription->resync_pause, FIRST_RESYNC_PAUSE), LONGEST_RESYNC_PAUSE);
}

static bool take_failure(struct api_session *session, const struct api_message *message, msec now,
			 struct error *error)
{
	struct entity_subscription *subscription = &session->subscription;

	/* A change that cannot be written as JSON comes as a failure that names no entity. */
	if (subscription->is_accepted) {
		schedule_resync(subscription, now);
		return true;
	}
	if (subscription->has_include) { /* an older server */
		subscription->id = 0;
		subscription->awaits_snapshot = false;
		subscription->include_refused = subscription->must_renew = true;
		return true;
	}
	api_quote(message, "message", error);
	return refuse(error, "it refused to send entities (%s); see its log", error->text);
}

static bool take_event(struct api_session *session, struct json_span event, struct instant now,
		       struct error *error)
{
	struct entity_subscription *subscription = &session->subscription;
	struct states_update update = { .entities = session->entities,
					.wanted = &subscription->asked,
					.unsendable = &session->unsendable.ids,
					.now = now };
	bool is_snapshot = subscription->awaits_snapshot;

	if (is_snapshot)
		entities_begin_snapshot(session->entities, &subscription->asked);
	if (!states_apply(&update, event, error)) {
		if (is_snapshot)
			entities_forget(session->entities, now);
		return false;
	}
	if (is_snapshot)
		end_snapshot(session, now);
	if (update.needs_snapshot)
		schedule_resync(subscription, now.mono);
	return true;
}

bool subscription_receive(struct api_session *session, const struct api_message *message,
			  struct instant now, struct error *error)
{
	if (message->type == API_FAILURE)
		return take_failure(session, message, now.mono, error);
	session->subscription.is_accepted = true;
	return message->type != API_EVENT || take_event(session, message->body, now, error);
}
