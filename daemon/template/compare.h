/* Equality, order and `in`. Whatever looks like a number is compared as one. */
#ifndef LCDMUX_TEMPLATE_COMPARE_H
#define LCDMUX_TEMPLATE_COMPARE_H

#include "template/tree.h"

/* True, false or undecided. Either side may tick. */
struct value compare(struct run *run, enum operation operation, struct value left,
		     struct value right);

/* Whether `==` is true, for values that do not tick. */
bool values_equal(struct run *run, const struct value *a, const struct value *b);

#endif
