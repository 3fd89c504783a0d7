/* The answers to get, list and status. */
#ifndef LCDMUX_HUB_REPORT_H
#define LCDMUX_HUB_REPORT_H

#include "hub/hub.h"

/* Each appends data lines that reflect every command so far, drawn yet or not. */
void report_frame(struct hub *hub, bool as_pixels, struct strbuf *reply);
void report_screens(struct hub *hub, bool as_json, struct strbuf *reply);
void report_status(struct hub *hub, bool as_json, struct strbuf *reply);

/* New references, as of the last composition. */
json_t *report_screens_json(const struct hub *hub);
json_t *report_status_json(const struct hub *hub);

/* Appends a line of prefix and |row| for each row. */
void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out);

/* Appends compact JSON, and drops the reference. */
void report_json(json_t *json, struct strbuf *out);

#endif
