/* Reads the values of `sys` and this machine's identity. */
#pragma once

#include <stddef.h>

#include "host/sampler.h"
#include "proto/base/error.h"

/* A cache of the values of `sys`. Start with { 0 }. A value that the kernel has at hand is read
 * when it is asked for, and is then kept for some seconds. The others come from the sampler. */
struct facts {
	struct fact known[SYS_FIELD_COUNT];
	struct sampler sampler;
};

/* Returns a reader for templates, which borrows the cache. */
struct machine facts_machine(struct facts *facts);

/* For --preview: gives a field of `sys` this value for good. */
bool facts_pretend(struct facts *facts, enum machine_fact which, const char *text,
		   struct error *error);

/* The host name up to its first dot. */
void host_name(char *out, size_t size);

/* The first line of a small file such as /etc/machine-id, or "". */
void host_read_line(const char *path, char *out, size_t size);

/* Gives the number that follows label in a small file. */
bool host_read_number(const char *path, const char *label, double *out);
