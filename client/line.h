/* From the words of a shell command to one protocol line. */
#ifndef LCDMUX_CLIENT_LINE_H
#define LCDMUX_CLIENT_LINE_H

#include "proto/command.h"

/* words is ended by NULL, and does not include the verb. Quotes TEXT; if that is "-", it is left
 * out and *wants_input is set. Checks the number of words; the daemon judges what they say. */
bool line_build(enum verb verb, char *const *words, struct strbuf *line, bool *wants_input,
		struct error *error);

void line_add_text(struct strbuf *line, const char *text);

#endif
