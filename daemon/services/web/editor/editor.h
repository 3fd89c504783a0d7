/* The daemon's side of the page editor: it previews a page while it is typed, searches for values
 * to put on it, and saves it. A page that has not been saved is a draft. */
#pragma once

#include "services/web/internal.h"

/* An object's member, borrowed; NULL if it is absent or no string. */
static inline const char *string_member(const json_t *object, const char *name)
{
	return json_string_value(json_object_get(object, name));
}

/* Renders a draft, without putting it on the board. preview.c describes the body and the reply. */
void serve_preview(struct http_request *request);
/* Lists the topics, sensors or entities that match the body's words, as search.c describes. */
void serve_search(struct http_request *request);

/* pages.c */

/* For when the daemon stops. Waits until the file is written, and frees the save without applying
 * it. Every connection must have been closed. */
void save_finish(struct save *save);
/* Answers with the saved pages as configuration text, and their ETag. */
void serve_get_pages(struct http_request *request);
/* Replaces the saved pages with the body's configuration text. */
void serve_put_pages(struct http_request *request);
/* Answers with the saved pages as entries. The header of one that is left out has a "problem". */
void serve_get_entries(struct http_request *request);
/* Replaces the saved pages with the body's entries. */
void serve_put_entries(struct http_request *request);

/* A ready page is a file of etc/examples/pages. Both strings are static. */
struct ready_page {
	const char *file, *text;
};

/* Each in turn; its strings are NULL past the last. */
struct ready_page ready_page_at(size_t index);
/* Answers with an array that has the entries of each. */
void serve_ready_pages(struct http_request *request);

/* entries.c, which describes an entry */

/* Answers with the entries of the body, which is a file that the user imports. */
void serve_split(struct http_request *request);
/* Splits any bytes into entries. Returns a new reference to an array. */
json_t *entries_from_text(const char *bytes, size_t length);
/* Appends the entries as configuration text. An entry without "text" is written so that it reads
 * back as that one entry, whatever its value holds. Fails if there is no way to write it so. */
bool entries_to_text(const json_t *entries, struct strbuf *out, struct error *error);

/* draft_store.c */

/* A temporary store for sources that are not saved yet. All other values come from the board's. */
struct draft_store {
	struct hub *hub;
	struct store *store;
	struct scope scope; /* the configuration's names, and those of these sources */
	struct source_settings *sources;
	size_t count;
	const char **names;
};

/* sources is NULL, or an array of objects, each with a "name" and the keys of a [source]. They get
 * what the search of the broker has seen, unless they bring their own "payload". A source that
 * cannot be used gets a "problem", and one that is known to lack its value a "cause". */
struct draft_store draft_store_make(struct hub *hub, json_t *sources, struct instant now);
/* An evaluation that reads from it, and records into dependencies. */
struct evaluation draft_store_evaluation(const struct draft_store *self, struct instant now,
					 struct dependencies *dependencies);
/* Frees what it holds. Call it before returning to the loop, which may change the board's store. */
void draft_store_free(struct draft_store *self);
