/* A quick look at a payload, which allocates nothing, to see whether reading it can wait. */
#ifndef LCDMUX_STORE_SKIM_H
#define LCDMUX_STORE_SKIM_H

#include <stddef.h>

enum { MAX_SKIMMED_BYTES = 4096 };

/* For a short and flawless JSON list or object, which payload_read() is sure to take as JSON: the
 * most memory that its bytes and its datum need together. For anything else, 0. */
size_t payload_skim(const char *bytes, size_t length);

#endif
