/* The other programs that the set-up runs. Each is looked for in $PATH, with no shell between. */
#ifndef LCDMUX_APP_SETUP_PROGRAMS_H
#define LCDMUX_APP_SETUP_PROGRAMS_H

#include <stdbool.h>

#include "proto/base/strbuf.h"

/* Whether it is there and succeeds. words ends with NULL. With output, it appends what the program
 * prints there and keeps its complaints quiet; without, the user sees both. */
bool program_run(struct strbuf *output, const char *const words[]);
#define RUN_PROGRAM(output, ...) program_run(output, (const char *const[]){ __VA_ARGS__, NULL })

#endif
