/* From the words of a shell command to one protocol line. */
#ifndef LCDMUX_CLIENT_LINE_H
#define LCDMUX_CLIENT_LINE_H

#include "proto/command.h"

/* words is ended by NULL, and does not include the verb. Quotes TEXT, reading it from standard
 * input if it is "-". Checks the number of words; what they say is for the daemon to judge. */
bool line_build(enum verb verb, char *const *words, struct strbuf *line, struct error *error);

#endif
