/* What is asked of Home Assistant on one connection, and what its answers do to the store. It has
 * no socket and no clock. Each connection gets a new session. */
#pragma once

#include "hub/request.h"
#include "services/homeassistant/connection/api.h"
#include "store/entities.h"
#include "store/store.h"

struct api_session;

enum { MAX_UNKNOWN_ENTITIES = 32 };

struct unknown_entity {
	char *id;
	char *similar_id; /* or NULL */
	bool is_disabled;
	bool is_looked_up;
};

/* The entities that templates name and Home Assistant lacks. This outlasts a session, so that each
 * is reported once. Start with { 0 }. It owns its texts. */
struct unknown_entities {
	struct unknown_entity items[MAX_UNKNOWN_ENTITIES];
	size_t count;
	json_t *new_ids; /* from each named id that was changed in Home Assistant to its new one */
	bool is_quiet;	 /* nothing is logged */
};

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

/* As extras_set(), for all time. Takes over the value, and fails if that is NULL or too deep. */
bool set_json_extra(struct store *store, const char *key, json_t *value, struct instant now);

/* states.c */

/* An attribute past one of these, or nested too deep, is left out. */
enum { MAX_ATTRIBUTE_BYTES = 256 * 1024, MAX_ATTRIBUTES = 1024 };

enum { MAX_UNSENDABLE_ENTITIES = 32 };

struct states_update {
	struct entities *entities;
	const struct entity_set *wanted; /* the others are skipped without being parsed */
	/* The entities that snapshots leave out, or NULL. An entity joins when a change of it comes
	 * though it is absent, and leaves when it comes whole or is removed. */
	struct entity_set *unsendable;
	struct instant now;
	bool needs_snapshot; /* is set if one of them has changed, and may now be whole again */
};

/* The table as one event that adds every entity, as a new reference. */
json_t *states_snapshot(const struct entity_table *table);

/* Applies an event of `subscribe_entities`. Fails if it is malformed or the store is full. */
bool states_apply(struct states_update *update, struct json_span event, struct error *error);

/* unknown_entities.c */

/* Appends why the entity is absent from entities that have been fetched. See explain() of
 * struct entity_table. */
void unknown_entities_explain(const struct unknown_entities *unknown,
			      const struct entities *entities, const char *id, bool may_search,
			      struct strbuf *out);

/* All of them as one line, for free(). */
char *unknown_entities_list(const struct unknown_entities *unknown);

/* Leaves it empty. */
void unknown_entities_free(struct unknown_entities *unknown);

/* lists.c */

enum list_kind { LIST_FORECAST, LIST_EVENTS, LIST_TODO, LIST_NOTIFICATIONS, NO_LIST };

/* The kind of list that the key of an extra stands for. */
enum list_kind list_kind_of(const char *key);

/* Reads a list, or an object whose members are the items, into the form of template/extra.h. Fails
 * past the limits, since a list that was cut short would give a false count. On success *out is for
 * datum_free(). */
bool list_items_read(enum list_kind kind, struct json_span items, msec now, struct datum *out,
		     struct error *error);
