/* lcdmux -f: a command for each line of standard input. */
#ifndef LCDMUX_CLIENT_FOLLOW_H
#define LCDMUX_CLIENT_FOLLOW_H

#include "proto/command.h"
#include "proto/exit.h"

/* start is the command without its TEXT. Returns at the end of input, or at a failure that the
 * next line would meet too. */
enum exit_status follow_input(const char *target, enum verb verb, const char *start);

#endif
