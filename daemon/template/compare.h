/* Equality, order and `in`. Whatever looks like a number is compared as one. */
#ifndef LCDMUX_TEMPLATE_COMPARE_H
#define LCDMUX_TEMPLATE_COMPARE_H

#include "template/tree.h"

/* True, false or missing. Either side may tick. */
struct value compare(struct run *run, enum operation operation, struct value left,
		     struct value right);

#endif
