#include <stdlib.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/session/internal.h"
#include "store/backfill.h"

struct api_session *api_session_new(struct api api, struct store *store,
				    struct unknown_entities *unknown)
{
	struct api_session *session = xcalloc(1, sizeof *session);

	session->api = api;
	session->store = store;
	session->entities = store_entities(store);
	session->unknown = unknown;
	session->subscription.must_renew = true;
	session->subscription.resync_due = NEVER;
	session->registry.due = NEVER;
	session->sources.renewal_due = NEVER;
	backfill_start_over(store);
	request_queue_init(&session->calls, &call_transport, session);
	return session;
}

void api_session_free(struct api_session *session, msec now)
{
	if (!session)
		return;
	request_queue_fail_all(&session->calls);
	lookup_end(session, now);
	entity_set_free(&session->subscription.asked);
	entity_set_free(&session->unsendable.ids);
	free(session->sources.items);
	lists_free(&session->lists);
	words_free(&session->words);
	names_free(&session->names);
	backfill_free(session->recorder.backfill);
	json_decref(session->registry.word_prefixes);
	free(session);
}

void api_session_renew(struct api_session *session, struct instant now)
{
	session->subscription.must_renew = true;
	template_sources_restart(session, now);
}

msec api_session_advance(struct api_session *session, struct instant now)
{
	msec next = lookup_advance(session, now.mono);

	next = earliest(next, request_queue_expire(&session->calls, now.mono));
	next = earliest(next, template_sources_advance(session, now.mono));
	next = earliest(next, names_advance(session, now));
	next = earliest(next, subscription_advance(session, now));
	session->subscription.has_been_current |= subscription_is_complete(session);
	next = earliest(next, lists_advance(session, now));
	next = earliest(next, words_advance(session, now.mono));
	next = earliest(next, recorder_advance(session, now));
	return earliest(next, registry_advance(session, now.mono));
}

bool api_session_receive(struct api_session *session, const struct api_message *message,
			 struct instant now, struct error *error)
{
	if (message->id == session->subscription.id) {
		if (!subscription_receive(session, message, now, error))
			return false;
	} else {
		template_sources_receive(session, message, now);
		unsendable_receive(session, message, now);
		registry_receive(session, message, now);
		lists_receive(session, message, now);
		words_receive(session, message, now);
		names_receive(session, message, now);
		recorder_receive(session, message, now.mono);
		calls_receive(session, message, now.mono);
		lookup_receive(session, message, now.mono);
	}
	session->subscription.has_been_current |= subscription_is_complete(session);
	return true;
}

bool api_session_is_current(const struct api_session *session)
{
	return session->subscription.has_been_current;
}

bool set_json_extra(struct store *store, const char *key, json_t *value, struct instant now)
{
	struct datum datum;
	bool ok = value && datum_from_json(value, now.mono, MAX_JSON_DEPTH, &datum);

	if (ok)
		extras_set(store, key, datum, ALL_TIME, now);
	json_decref(value);
	return ok;
}
