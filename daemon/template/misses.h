/* Which values were missing while a template ran, and why. */
#ifndef LCDMUX_TEMPLATE_MISSES_H
#define LCDMUX_TEMPLATE_MISSES_H

#include <stddef.h>

enum { MAX_MISSES = 32 };

/* Each is one line of text. */
struct miss {
	char *path;   /* as the template spells it, such as kitchen.temperature */
	char *cause;  /* such as "nothing has been heard" */
	char *source; /* that the path starts from, or NULL */
};

/* Start with { 0 }, and put it in a struct evaluation. No two items are the same. */
struct misses {
	struct miss *items;
	size_t count;
	size_t tidied; /* the first so many are known to differ */
};

/* Leaves the list empty and usable. */
void misses_free(struct misses *misses);

#endif
