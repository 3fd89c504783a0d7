/* Which values were missing while a template ran, and why. */
#ifndef LCDMUX_TEMPLATE_MISSES_H
#define LCDMUX_TEMPLATE_MISSES_H

#include <stddef.h>

enum { MAX_MISSES = 32 };

/* Each string is owned, and is one line. */
struct miss {
	char *path;   /* as the template spells it, such as kitchen.temperature */
	char *cause;  /* such as "nothing has been heard" */
	char *source; /* the name of the source that the path starts from, or NULL */
};

/* Start with { 0 }, and put it in a struct evaluation. No two items are the same. */
struct misses {
	struct miss *items;
	size_t count;
	size_t checked; /* private: how many items have been checked for repeats */
};

/* Frees the items, and leaves the list empty and usable. */
void misses_free(struct misses *misses);

#endif
