/* Arithmetic, `~`, indexes and slices. */
#ifndef LCDMUX_TEMPLATE_OPERATORS_H
#define LCDMUX_TEMPLATE_OPERATORS_H

#include "template/tree.h"

/* Either side may tick, and so may the result. */
struct value operate(struct run *run, enum operation operation, struct value left,
		     struct value right);

/* whole[from:to], of text or a list; a bound that was left out is None. */
struct value slice(struct run *run, struct value whole, struct value from, struct value to);

#endif
