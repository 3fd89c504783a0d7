/* The parts of a session. Each is offered every message, and takes those with its own ids. */
#ifndef LCDMUX_HOMEASSISTANT_PARTS_H
#define LCDMUX_HOMEASSISTANT_PARTS_H

#include "host/throttle.h"
#include "proto/base/limits.h"
#include "services/homeassistant/session.h"
#include "store/entities.h"

/* The subscription to the entities that templates want. */
struct entity_mirror {
	struct entity_set asked; /* with no pattern that another covers */
	uint64_t wanted_changes; /* that `asked` follows */
	bool must_renew;
	api_id subscription;
	bool awaits_snapshot, has_been_current;
};

/* The decimals that the user has chosen for each sensor, from the entity registry. */
struct precision_watch {
	api_id request, changes;
	msec due; /* or NEVER */
};

/* The search for what was meant by ids that do not exist. */
struct absentee_watch {
	api_id list_request;
	uint64_t changes_seen;
};

/* A source whose template Home Assistant renders. */
struct remote_render {
	const struct source_settings *source;
	api_id subscription;
	uint64_t logged; /* a hash of its last complaint */
};

enum { MAX_RECENT_CALLS = 16 };

struct recent_call {
	api_id id;
	char service[MAX_NAME_LENGTH + 1];
};

struct api_session {
	struct api api;
	struct store *store;
	struct entities *entities;
	struct throttle large_requests, complaints;

	struct entity_mirror mirror;
	struct precision_watch precisions;
	struct absentee_watch absentees;
	struct remote_render *renders;
	size_t render_count;
	struct recent_call calls[MAX_RECENT_CALLS];
	size_t call_count; /* ever made */
};

/* Each _advance() returns its next deadline. */
msec mirror_advance(struct api_session *session, struct instant now);
bool mirror_receive(struct api_session *session, const struct api_message *message,
		    struct instant now, struct error *error);

/* A new reference to the allowed ids that are asked for; NULL if that is whole domains, or too many
 * to list. */
json_t *mirror_ids(const struct api_session *session);

void precisions_fetch(struct api_session *session);
msec precisions_advance(struct api_session *session, msec now);
void precisions_receive(struct api_session *session, const struct api_message *message,
			struct instant now);

void absentees_end(struct api_session *session, msec now);
msec absentees_advance(struct api_session *session, msec now);
void absentees_receive(struct api_session *session, const struct api_message *message,
		       struct instant now);

void renders_configure(struct api_session *session, const struct source_settings *sources,
		       size_t count);
void renders_receive(struct api_session *session, const struct api_message *message,
		     struct instant now);

#endif
