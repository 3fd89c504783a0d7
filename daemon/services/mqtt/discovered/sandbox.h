/* Compiles and runs the templates of announcements. They see their own message and the time, and
 * no source, variable, entity or fact of this machine. No I/O. */
#pragma once

#include "store/store.h"

/* Returns a template for template_free(), or NULL with *error. */
struct template *sandbox_compile(const char *text, struct error *error);

/* Returns the template's trimmed output for free(); with a NULL template, the message's text.
 * Returns NULL with *error if the output rests on a missing value, or a limit was passed. previous
 * is `this.state`, or NULL. The work counts against the budget that the arrival's readers share. */
char *sandbox_render(const struct template *template, struct arrival *arrival, const char *previous,
		     struct instant now, struct error *error);
