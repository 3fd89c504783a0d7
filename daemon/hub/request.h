/* What one service can ask of whichever other service handles it. The hub passes each request on,
 * and refuses it if the build has no such service. All arguments are borrowed for the call. */
#pragma once

#include "hub/hub.h"

/* How a request tells its outcome, which may take a while. If the request was accepted, done() runs
 * exactly once: possibly before the request returns, and at the latest when the services stop.
 * If the request was refused, done() never runs.
 *
 * error is NULL for a success. Its text is a whole sentence for the log, and its offset says where
 * in that the reason starts, which is all that the panel shows. */
struct completion {
	void (*done)(void *owner, const struct error *error);
	void *owner;
};

/* A message for the MQTT broker. */
struct publish_request {
	const char *topic, *payload;
	int qos;
	bool retain;
};

/* A call of one of Home Assistant's services. */
struct call_request {
	const char *service; /* such as "light.toggle" */
	json_t *data;	     /* an object */
};

/* A run of an [action], or of what a menu or a knob does to an entity. */
struct action_request {
	const char *name;
	const char *value; /* a value, a step such as "+=2", or NULL */
	bool by_person;	   /* so that a `key` in its command is guarded as the person's own is */
	/* Only a menu or a knob sets these, and never a command. */
	const struct call_request
		*call;	     /* if not NULL, name is the id of the entity that it is for */
	const char *refusal; /* if not NULL, the run fails with this cause */
};

/* The editor searches for values that nobody has configured yet. A service gathers them only for
 * SEARCH_LEASE after each request; then it unsubscribes, and frees what it found. */
#define SEARCH_LEASE (120 * SECOND)

#define TOO_LONG_FOR_LIST "its message is too long for this list, but a saved page reads it"

/* What the items of an answer have. They go to the browser, so they are JSON. */
enum search_kind {
	/* {"topic", "age": seconds, "payload": as UTF-8}, in the order of their topics. One that is
	 * too long has no payload. Devices that share a topic have an item each, with the condition
	 * that is their "match", and perhaps a "name". */
	SEARCH_TOPICS,
	/* What devices announce, by device and then by name: {"id", "name", "source": the keys of a
	 * [source] that reads it}. Where they apply, also "device", and the "wildcard" that another
	 * source must have as its topic. */
	SEARCH_SENSORS,
	/* Home Assistant's entities, those first that a display usually shows: {"id", "name",
	 * "attributes": names}. Where known, also "device" and "area". The answer has the "areas"
	 * of all matches too, as {ID: NAME}. */
	SEARCH_ENTITIES,
	SEARCH_KIND_COUNT,
};

struct search_request {
	enum search_kind kind;
	const char *words; /* as text_has_words() finds them, in an item's names, id or topic */
	size_t limit;

	/* In place of words, the keys of a [source] that is not saved yet. For a `topic`, the items
	 * are its last messages, oldest first. For a `discovery`, there is one or none:
	 * {"state", "cause", "device", "name", "domain", "class", "unit", "decimals"}. */
	const json_t *source;
};

/* A service sets those that it handles. Each is described at its hub_ function below. */
struct request_handlers {
	bool (*publish)(void *self, const struct publish_request *request,
			struct completion completion, struct error *error);
	bool (*call)(void *self, const struct call_request *request, struct completion completion,
		     struct error *error);
	bool (*run_action)(void *self, const struct action_request *request,
			   struct completion completion, struct error *error);
	json_t *(*search[SEARCH_KIND_COUNT])(void *self, const struct search_request *request,
					     struct error *error);
	void (*fetch_for_preview)(void *self, const struct dependency *dependency);
	const char *(*button_name)(const void *self, size_t index);
	char *(*web_address)(const void *self);
};

/* Refuses the message unless the broker is connected. It completes when the broker has taken or
 * refused it. hub/request_queue.h says how it is kept from arriving late. */
bool hub_publish(struct hub *hub, const struct publish_request *request,
		 struct completion completion, struct error *error);

/* Refuses the call unless Home Assistant is connected. It completes with the answer, which comes
 * when the service has run. It goes through a request queue, as a message does. */
bool hub_call(struct hub *hub, const struct call_request *request, struct completion completion,
	      struct error *error);

/* Starts an [action]. It completes when its message, call or command does. The error of a refusal
 * has an offset, as that of a completion has. */
bool hub_run_action(struct hub *hub, const struct action_request *request,
		    struct completion completion, struct error *error);

/* Returns a new reference to {"items": […], "more": the matches past the limit}, with a "problem"
 * for the user if the items may be incomplete. NULL if the service is not configured. */
json_t *hub_search(struct hub *hub, const struct search_request *request, struct error *error);

/* Has the pending ones among a preview's dependencies fetched, and keeps those that were fetched
 * for it coming, for SEARCH_LEASE. The next preview then sees them. */
void hub_fetch_for_preview(struct hub *hub, const struct dependencies *dependencies);

/* The name of each [button] in turn, borrowed; NULL past the last. */
const char *hub_button_name(const struct hub *hub, size_t index);

/* Where a browser on another machine finds the web view, for free(); NULL if it cannot. */
char *hub_web_address(const struct hub *hub);
