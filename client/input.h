/* Standard input as TEXT. NULs are left out. */
#ifndef LCDMUX_CLIENT_INPUT_H
#define LCDMUX_CLIENT_INPUT_H

#include <stdbool.h>

#include "proto/base/strbuf.h"

/* Both stop adding a little past MAX_LINE_BYTES, so that the daemon refuses the text by name. */

/* All of it, without the line ends at its end. As on a terminal, text after a carriage return
 * takes the place of its line. If the end is long in coming, a hint at -f is printed. */
void input_read_all(struct strbuf *text);

/* The next line, which a carriage return ends too. False at the end of input. */
bool input_read_line(struct strbuf *line);

#endif
