/* A source as it is configured. The configuration owns all that it points to. */
#pragma once

#include "template/description.h"
#include "template/template.h"

/* Where the values of a source come from. The service that feeds it declares this. */
struct source_kind {
	const char *service;	 /* its name */
	const char *title;	 /* "MQTT", in "MQTT is not connected" */
	const char *verb;	 /* "listens to", in "source door listens to house/door" */
	const char *preposition; /* "on", in "nothing heard on house/door" */
	bool shows_address;	 /* in those sentences; or else they name the title */
	bool has_topic;		 /* the address is a topic */
	bool has_url;		 /* the address is a URL, whose query is never shown */
	bool is_polled;		 /* it is read at intervals */
	bool is_announced;	 /* the address is where a device announces it */
};

struct source_settings {
	char *name;
	const struct source_kind *kind;
	char *address; /* what the service is to follow, such as a topic */
	msec stale;    /* or NEVER */
	bool merge, each;
	struct template *match;		 /* or NULL */
	struct template *value_template; /* or NULL */
	struct description description;	 /* from its keys */

	char *component; /* for a kind that is announced: which entity of a device, or NULL */

	/* For a kind that is polled. */
	msec every;
	char *headers; /* secret; lines that each end in CR LF, or NULL */
	char *ca_file; /* or NULL */
};

/* NULL for a kind of source that has none. */
static inline const char *source_topic(const struct source_settings *settings)
{
	return settings->kind->has_topic ? settings->address : NULL;
}

/* A hash of all that decides what a source holds. It is in the state file, so what goes into it
 * cannot change. */
uint64_t source_settings_identity(const struct source_settings *settings);

/* Whether a value that was heard under one of the settings is as good under the other. */
bool source_settings_alike(const struct source_settings *a, const struct source_settings *b);

/* Frees what the settings point to. */
void source_settings_free(struct source_settings *settings);
