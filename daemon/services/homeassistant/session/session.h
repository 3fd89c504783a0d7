/* What is asked of Home Assistant on one connection, and what its answers do to the store. It has
 * no socket and no clock. Each connection gets a new session. */
#pragma once

#include "hub/request.h"
#include "services/homeassistant/connection/api.h"
#include "services/homeassistant/session/unknown_entities.h"
#include "store/store.h"

struct api_session;

/* Borrows store and unknown. */
struct api_session *api_session_new(struct api api, struct store *store,
				    struct unknown_entities *unknown);

/* Accepts NULL. The values stay in the store. */
void api_session_free(struct api_session *session, msec now);

/* Follows those of the sources that have a template. Borrows them until the next call. */
void api_session_configure(struct api_session *session, const struct source_settings *sources,
			   size_t count, struct instant now);

/* Copies the language in which states are to be put into words; NULL means English. */
void api_session_set_language(struct api_session *session, const char *language);

/* Tries the templates that were refused once more. */
void api_session_retry_templates(struct api_session *session);

/* Asks for everything anew, for when the store has lost its values. */
void api_session_renew(struct api_session *session, struct instant now);

/* Asks for whatever has become due, such as the entities of a new template. Cheap if nothing has.
 * Returns when to call again at the latest, or NEVER. */
msec api_session_advance(struct api_session *session, struct instant now);

/* If it fails, the connection is of no further use. */
bool api_session_receive(struct api_session *session, const struct api_message *message,
			 struct instant now, struct error *error);

/* As hub_call(); follow it with api_session_advance(). A call that is still unanswered fails when
 * the session is freed. */
bool api_session_call(struct api_session *session, const struct call_request *request,
		      struct completion completion, msec now, struct error *error);

/* Whether the store has caught up with Home Assistant since the connection began. */
bool api_session_is_current(const struct api_session *session);
