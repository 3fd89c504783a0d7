/* The picture of --test-pattern, which reveals a wrong size, ROM or wiring. All functions take
 * completed settings. */
#pragma once

#include "display/settings.h"
#include "text/frame.h"

void pattern_draw(const struct panel_settings *settings, struct frame *out);

/* Appends lines that say how the pattern should look, and what each deviation means. */
void pattern_explain(const struct panel_settings *settings, struct strbuf *out);

struct shown_pattern;

/* Puts the pattern on a real panel. Blocks, and tries only once. Returns NULL with *error set, or
 * holds the panel until pattern_release(): an OLED may go dark once its reset pin is let go. */
struct shown_pattern *pattern_show(const struct panel_settings *settings, struct error *error);

/* Accepts NULL. */
void pattern_release(struct shown_pattern *shown);
