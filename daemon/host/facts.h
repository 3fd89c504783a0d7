/* What this machine tells about itself: the values of `sys`, and its identity. */
#ifndef LCDMUX_HOST_FACTS_H
#define LCDMUX_HOST_FACTS_H

#include <stddef.h>

#include "proto/base/machine.h"

/* Start with { 0 }. A fact is read when it is asked for, and then serves for a while. */
struct facts {
	struct fact known[FACT_COUNT];
};

/* Borrows facts. */
struct machine facts_machine(struct facts *facts);

/* The host name up to its first dot. */
void host_name(char *out, size_t size);

/* The first line of a small file such as /etc/machine-id, or "". */
void host_read_line(const char *path, char *out, size_t size);

#endif
