/* "Did you mean ...?": finds the known word that a typing mistake is nearest to. */
#pragma once

#include <stddef.h>

/* Start with { .typed = word }, then offer every known word. All words are borrowed. */
struct suggestion {
	const char *typed;
	const char *best; /* NULL while none is near enough */
	size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *known);
