/* Reads the values of `sys` and this machine's identity. */
#pragma once

#include <stddef.h>

#include "proto/base/machine.h"

/* A cache of the values of `sys`. Start with { 0 }. A value is read when it is asked for, and is
 * then kept for some seconds. */
struct facts {
	struct fact known[FACT_COUNT];
};

/* Returns a reader for templates, which borrows the cache. */
struct machine facts_machine(struct facts *facts);

/* The host name up to its first dot. */
void host_name(char *out, size_t size);

/* The first line of a small file such as /etc/machine-id, or "". */
void host_read_line(const char *path, char *out, size_t size);
