/* The names that `set` and `for` bind. They form a stack: a pass of a loop ends by dropping all
 * that it has bound. */
#ifndef LCDMUX_TEMPLATE_LOCALS_H
#define LCDMUX_TEMPLATE_LOCALS_H

#include "template/value.h"

/* name is the parser's one copy of it, so names compare as pointers. */
struct local {
	const char *name;
	struct value value;
};

void local_bind(struct run *run, const char *name, struct value value);

/* NULL if it is not bound. Borrowed until the next local_bind(). */
const struct value *local_find(struct run *run, const char *name);

#endif
