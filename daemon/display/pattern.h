/* The picture of --test-pattern, which reveals a wrong size, ROM or wiring. All functions take
 * completed settings. */
#pragma once

#include "display/settings.h"
#include "text/frame.h"

void pattern_draw(const struct panel_settings *settings, struct frame *out);

/* Appends lines that say how the pattern should look, and what each deviation means. */
void pattern_explain(const struct panel_settings *settings, struct strbuf *out);

/* Puts the pattern on a real panel and leaves it there. Blocks, and tries only once. */
bool pattern_show(const struct panel_settings *settings, struct error *error);
