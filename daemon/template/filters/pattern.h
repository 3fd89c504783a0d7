/* The text of a regular expression: puts Python's syntax into PCRE2's, and finds what would be slow
 * in a way that the steps of a match do not show. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "proto/base/error.h"

enum { MAX_PATTERN_BYTES = 1024 };

struct pattern {
	char *text; /* in PCRE2's syntax */
	/* At most so many ranges reach beyond ASCII while case is ignored. PCRE2 compiles such a
	 * range by going through every character of it. */
	size_t folded_ranges;
	/* Its classes have about so many members that PCRE2 cannot keep in a bitmap, and so tries
	 * one by one for each character. Those of folded ranges are not counted. */
	size_t listed_members;
};

/* Refuses what no budget could bound. On success the caller frees out->text. */
bool pattern_read(const char *written, bool any_case, struct pattern *out, struct error *error);

/* Replaces each flag (?i) by a harmless one, so that the pattern is only good for checking. */
void pattern_heed_case(struct pattern *pattern);
