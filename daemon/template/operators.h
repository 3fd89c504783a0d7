/* Arithmetic and `~`, and in subscript.c, indexes and slices. */
#ifndef LCDMUX_TEMPLATE_OPERATORS_H
#define LCDMUX_TEMPLATE_OPERATORS_H

#include "template/tree.h"

/* Either side may tick, and so may the result. */
struct value operate(struct run *run, enum operation operation, struct value left,
		     struct value right);

/* whole[key], and so whole.key. */
struct value subscript(struct run *run, struct value whole, const struct value *key);

/* An attribute such as 'a.b' or 0 as the list of its keys, which is empty for NULL. */
struct value read_path(struct run *run, const struct value *attribute);
struct value follow_path(struct run *run, struct value whole, const struct value *path);

/* whole[from:to:stride], of text or a list; a part that was left out is None. */
struct value slice(struct run *run, struct value whole, struct value from, struct value to,
		   struct value stride);

#endif
