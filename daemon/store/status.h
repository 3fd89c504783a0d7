/* How each source has fared, for `status` and `why`. What these return is borrowed until the store
 * next changes, and all text is printable. */
#pragma once

#include "proto/base/strbuf.h"
#include "store/store.h"

/* Text that does not apply is NULL. */
struct source_status {
	const struct source_settings *settings;
	uint64_t taken, skipped, refused; /* messages; `match` skips them */
	msec heard;			  /* the time of its value, or NEVER if it has none */
	size_t entries;			  /* of an `each` source, stale ones too */

	enum feed_result last; /* what became of the last message */
	char *topic;	       /* and where it came from */
	bool output_missing;   /* `value_template` made nothing of the last one taken */

	char *refusal; /* the last, however old */
	msec refused_at;
	char *json_error, *json_topic;
	char *note; /* from store_set_note() */
};

/* In the order of their names; NULL past the last. */
const struct source_status *store_source_at(const struct store *store, size_t index);

/* NULL for an unknown name. */
const struct source_status *store_source(const struct store *store, const char *name);

/* Appends, without a line break, why the source's value is missing or behind. False if it is well.
 */
bool source_problem(const struct source_status *status, msec now, struct strbuf *out);

/* Appends its count, age and any problem or refusal, without a line break. */
void source_summary(const struct source_status *status, msec now, struct strbuf *out);

/* A new reference to {"name", "topic", "count", "skipped", "refused", "age": seconds, "stale",
 * "entries", "problem", "refusal"}, where what does not apply is null. */
json_t *source_status_json(const struct source_status *status, msec now);

/* Appends whole lines on what a source listens to and last heard; none for an unknown name. */
void store_explain(const struct store *store, const char *name, msec now, struct strbuf *out);
