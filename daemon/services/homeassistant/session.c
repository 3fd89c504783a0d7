#include <stdlib.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/parts.h"

struct api_session *api_session_new(struct api api, struct store *store)
{
	struct api_session *session = xcalloc(1, sizeof *session);

	session->api = api;
	session->store = store;
	session->entities = store_entities(store);
	session->mirror.must_renew = true;
	session->precisions.due = NEVER;
	return session;
}

void api_session_free(struct api_session *session, msec now)
{
	if (!session)
		return;
	absentees_end(session, now);
	entity_set_free(&session->mirror.asked);
	free(session->renders);
	free(session);
}

void api_session_configure(struct api_session *session, const struct source_settings *sources,
			   size_t count)
{
	session->mirror.must_renew = true; /* other entities may be allowed now */
	renders_configure(session, sources, count);
}

msec api_session_advance(struct api_session *session, struct instant now)
{
	msec next = absentees_advance(session, now.mono);

	next = earliest(next, mirror_advance(session, now));
	return earliest(next, precisions_advance(session, now.mono));
}

bool api_session_receive(struct api_session *session, const struct api_message *message,
			 struct instant now, struct error *error)
{
	if (message->id == session->mirror.subscription)
		return mirror_receive(session, message, now, error);
	precisions_receive(session, message, now);
	absentees_receive(session, message, now);
	renders_receive(session, message, now);
	return true;
}

bool api_session_is_current(const struct api_session *session)
{
	return session->mirror.has_been_current;
}
