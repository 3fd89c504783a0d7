/* The operators of the language, on values. */
#pragma once

#include "template/tree.h"

/* Arithmetic, `~` and indexing. Either side may tick, and so may the result. */
struct value operate(struct run *run, enum operation operation, struct value left,
		     struct value right);
/* Equality, order and `in`: true, false or undecided. Either side may tick. */
struct value compare(struct run *run, enum operation operation, struct value left,
		     struct value right);
/* Whether `==` is true, for values that do not tick. */
bool values_equal(struct run *run, const struct value *a, const struct value *b);

/* whole[key], which is the same as whole.key. */
struct value subscript(struct run *run, struct value whole, const struct value *key);
/* whole[from:to:stride], of text or a list; a part that was left out is NONE. */
struct value slice(struct run *run, struct value whole, struct value from, struct value to,
		   struct value stride);
/* Splits an argument such as attribute='a.b' into a list of keys, which is empty for NULL. */
struct value read_path(struct run *run, const struct value *attribute);
/* Subscripts whole with each key from read_path() in turn. */
struct value follow_path(struct run *run, struct value whole, const struct value *path);
