/* An announced entity, whose state follows from its messages by Home Assistant's rules. No clock,
 * no I/O. */
#pragma once

#include "services/mqtt/discovered/announcement.h"
#include "store/store.h"

/* A message, and when it was sent. */
struct timed_message {
	struct arrival *arrival;
	const char *filter; /* of the subscription that has brought it */
	struct instant heard;
	/* It has come before, so it only fills in what is not known, and refreshes nothing. */
	bool is_repeat;
};

enum presence { PRESENCE_UNKNOWN, PRESENCE_ONLINE, PRESENCE_OFFLINE };

/* Start with { 0 }, which is one that is not announced. */
struct announced_entity {
	struct announcement announcement; /* its `config` is NULL while there is none */
	struct template *state_template, *time_template;
	struct {
		struct template *template;
		enum presence presence;
	} availability[MAX_AVAILABILITY_TOPICS];
	enum presence latest; /* on any of those topics */

	char *value;	   /* the last state that was taken, or NULL */
	msec value_heard;  /* when it came */
	msec heard;	   /* when any message came on the state topic, or NEVER */
	char *why_ignored; /* the last of those messages, or NULL if it was taken */
};

/* Forgets the announcement, and all that has been heard. */
void announced_entity_clear(struct announced_entity *entity);

/* Follows a new or changed configuration from announcement_split(). The value stays unless its
 * topic, platform or unit differs. If it fails, the entity is cleared. */
bool announced_entity_configure(struct announced_entity *entity, json_t *config,
				struct error *error);

/* Its state topic, then its availability topics; NULL past the last. Some may be the same. */
const char *announced_entity_topic(const struct announced_entity *entity, size_t index);

/* Ignores a message on any other topic. */
void announced_entity_receive(struct announced_entity *entity, const struct timed_message *message);

/* The state of an entity that is announced, as Home Assistant has it; borrowed until the entity
 * changes. Appends the cause if it is `unavailable` or `unknown`. */
const char *announced_entity_state(const struct announced_entity *entity, msec now,
				   struct strbuf *cause);

/* When the state next changes without a message, or NEVER. */
msec announced_entity_deadline(const struct announced_entity *entity, msec now);

/* Returns a new object for the state file, or NULL if it is not announced. */
json_t *announced_entity_save(const struct announced_entity *entity, msec now);

/* `saved` may be damaged or NULL. Without with_states it takes back only the announcement and the
 * time of the last message, by which a repeat of that message is dated. */
void announced_entity_restore(struct announced_entity *entity, const json_t *saved, msec saved_at,
			      bool with_states);
