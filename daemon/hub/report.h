/* The answers to list and status. */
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
