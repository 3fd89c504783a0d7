/* The answer to `why`: what keeps a screen from showing, and a value from being there. */
#pragma once

#include "hub/hub.h"

/* Appends lines on the screen, the source and the menu items of that name. Fails without any. */
bool why_explain(const struct hub *hub, const char *name, struct strbuf *out, struct error *error);

/* A new reference to [{"row", "value", "why"}], for a screen that was compiled on that store and
 * need not be on the board. "row" is 0 for its `when`, and null for its `rows`. */
json_t *why_missing(const struct hub *hub, const struct store *store, const struct screen *screen,
		    struct instant now);

/* The same for the items of the open menu. Each "row" is the text "label" or "value". */
json_t *why_missing_in_menu(const struct hub *hub);
