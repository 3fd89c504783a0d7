/* The answers to `list` and `status`, and in why.c to `why`. */
#pragma once

#include "hub/hub.h"
#include "hub/picture.h"

/* New references, which reflect every command so far, drawn yet or not. */
json_t *report_screens_json(const struct hub *hub);
json_t *report_status_json(const struct hub *hub);

/* Each appends its answer as data lines for people. */
void report_print_screens(json_t *screens, struct strbuf *reply);
void report_print_status(json_t *status, struct strbuf *reply);

/* For a service's part of the status. Leaves the key out if text is NULL or empty. */
void report_text(json_t *object, const char *key, const char *text);

/* For a service's part of the status. */
void report_count(json_t *object, const char *key, uint64_t count);

/* Appends compact JSON, and drops the reference. */
void report_json(json_t *json, struct strbuf *out);

/* Appends lines on the screen, the source and the menu items of that name. Fails if nothing has
 * the name. */
bool why_explain(const struct hub *hub, const char *name, struct strbuf *out, struct error *error);

/* A new reference to [{"row", "value", "why"}], for a screen that was compiled on that store and
 * need not be on the board. "row" is 0 for its `when`, and null for its `rows`. */
json_t *why_missing(const struct hub *hub, const struct store *store, const struct screen *screen,
		    struct instant now);

/* The same for the items of the open menu. Each "row" is the text "label" or "value". */
json_t *why_missing_in_menu(const struct hub *hub);
