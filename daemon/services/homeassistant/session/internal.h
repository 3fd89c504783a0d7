/* What the files of a session share. Each part is offered every message, and takes those that
 * answer its own commands. Each _advance() sends what has become due, and returns when to call it
 * again at the latest, or NEVER. */
#pragma once

#include "host/throttle.h"
#include "hub/request_queue.h"
#include "services/homeassistant/session/session.h"
#include "store/extras.h"

/* How long Home Assistant may take to answer, and when to ask again after a failure. */
#define LONGEST_ANSWER MINUTE
#define RETRY_INTERVAL (5 * MINUTE)
#define NO_ANSWER_IN_TIME "Home Assistant has not answered for a minute; see its log"

/* A registry changes in bursts, so its changes are gathered. In some houses it never rests, so
 * the costly work that follows from them also has a pause. */
#define GATHER_CHANGES SECOND
#define PAUSE_BETWEEN_CHANGES (5 * SECOND)

/* The one subscription to the entities that templates want. */
struct entity_subscription {
	api_id id;
	struct entity_set asked; /* with no pattern that another covers */
	uint64_t wanted_changes; /* the store's count, when `asked` was last brought up to date */
	bool must_renew;
	bool is_accepted, awaits_snapshot;
	bool has_been_current; /* a snapshot has come on this connection */
	bool has_include;      /* it selects by domain with `include`, which old releases refuse */
	bool include_refused;

	/* A change that could not be sent is made up for by a new snapshot. */
	msec resync_due; /* or NEVER */
	msec last_resync, resync_pause;
};

/* Entities that exist, but that Home Assistant leaves out of its snapshots. */
struct unsendable_entities {
	struct entity_set ids;
	api_id subscription;
	bool awaits_result;
};

struct registry_watch {
	api_id request, entity_events;
	bool has_include, include_refused, follows_all;
	msec due; /* of the next request, or NEVER */
	/* From the id of each entity that has words of its own to how their keys start. NULL unless
	 * words were needed at the last answer. */
	json_t *word_prefixes;
};

/* The questions that tell why a named entity is absent. */
struct absence_lookup {
	api_id entries_request, list_request;
	bool lists_states;
	uint64_t changes_seen;
};

struct template_sources {
	struct template_source *items;
	size_t count;
	msec renewal_due, last_renewal;
	api_id last_stray; /* see end_stray_subscription() */
};

struct followed_lists {
	struct followed_list *items;
	size_t count;
	uint64_t changes_seen; /* of the store's extras */
	bool polls_calendars;  /* an older server has no subscription for them */
};

struct word_fetch {
	char *language;	 /* or NULL */
	json_t *need;	 /* what was last asked for; or NULL */
	bool must_check; /* whether that is still what is needed */
	uint64_t table_changes;
	struct throttle checks;
	api_id domains_request, own_request;
	json_t *by_prefix; /* the answers so far; NULL unless one is awaited */
	size_t count;	   /* of the words in them */
};

struct name_fetch {
	msec due;		 /* of the next fetch, or NEVER. A new session starts with one. */
	msec last_due;		 /* of the last one that a change caused */
	uint64_t wanted_changes; /* the store's count, when the names last had all that is wanted */
	struct throttle starts;

	/* While a fetch is under way: */
	api_id request;
	int step;
	msec answer_due;
	json_t *temperature_unit;
	json_t *areas;	 /* from each id to the name */
	json_t *devices; /* from each id to [name, area's id, parent's id] */
};

struct recorder_fetch {
	struct backfill *backfill; /* or NULL */
	struct instant started;
	msec reached; /* on the wall clock: the past is known up to here */
	api_id request;
	msec answer_due;
	bool asks_for_means;
};

struct api_session {
	struct api api;
	struct store *store;
	struct entities *entities;
	struct unknown_entities *unknown;
	struct throttle large_requests, warnings;

	struct entity_subscription subscription;
	struct unsendable_entities unsendable;
	struct registry_watch registry;
	struct absence_lookup lookup;
	struct template_sources sources;
	struct followed_lists lists;
	struct word_fetch words;
	struct name_fetch names;
	struct recorder_fetch recorder;
	struct request_queue calls;
};

/* subscription.c */

msec subscription_advance(struct api_session *session, struct instant now);
bool subscription_receive(struct api_session *session, const struct api_message *message,
			  struct instant now, struct error *error);

/* Whether the table of entities holds all that has been asked for. */
bool subscription_is_complete(const struct api_session *session);

/* A new reference to the members of a command that select the subscribed entities: "entity_ids",
 * "include" if that is allowed, or none for all entities. NULL if no entity is wanted. */
json_t *subscription_filter(const struct api_session *session, bool may_include);

/* Takes the answers about entities that snapshots leave out. */
void unsendable_receive(struct api_session *session, const struct api_message *message,
			struct instant now);

/* registry.c */

/* Asks for the registry's entries of the subscribed entities. */
void registry_fetch(struct api_session *session);

/* Subscribes, once, to the changes of entities, areas, devices, floors and labels. */
void registry_follow_all(struct api_session *session);
msec registry_advance(struct api_session *session, msec now);
void registry_receive(struct api_session *session, const struct api_message *message,
		      struct instant now);

/* unknown_entities.c */

msec lookup_advance(struct api_session *session, msec now);
void lookup_receive(struct api_session *session, const struct api_message *message, msec now);

/* Takes the data of an entity_registry_updated event. */
void lookup_note_registry_change(struct api_session *session, struct json_span data);

/* Reports what is still being looked up, with what is known of it. */
void lookup_end(struct api_session *session, msec now);

/* template_sources.c */

msec template_sources_advance(struct api_session *session, msec now);
void template_sources_receive(struct api_session *session, const struct api_message *message,
			      struct instant now);

/* Has every template rendered anew, for when the store has lost their values. */
void template_sources_restart(struct api_session *session, struct instant now);

/* lists.c */

msec lists_advance(struct api_session *session, struct instant now);
void lists_receive(struct api_session *session, const struct api_message *message,
		   struct instant now);
void lists_free(struct followed_lists *lists);

/* words.c */

msec words_advance(struct api_session *session, msec now);
void words_receive(struct api_session *session, const struct api_message *message,
		   struct instant now);
void words_free(struct word_fetch *fetch);

/* names.c */

msec names_advance(struct api_session *session, struct instant now);
void names_receive(struct api_session *session, const struct api_message *message,
		   struct instant now);

/* Ends any fetch that is under way. */
void names_free(struct name_fetch *fetch);

/* recorder.c */

msec recorder_advance(struct api_session *session, struct instant now);
void recorder_receive(struct api_session *session, const struct api_message *message, msec now);

/* calls.c */

/* For the queue of calls, whose owner is the session. */
extern const struct request_transport call_transport;

void calls_receive(struct api_session *session, const struct api_message *message, msec now);
