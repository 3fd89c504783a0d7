/* Runs one parsed expression. */
#ifndef LCDMUX_TEMPLATE_EVALUATE_H
#define LCDMUX_TEMPLATE_EVALUATE_H

#include "template/tree.h"

/* The result does not tick: the run knows when it changes. */
struct value evaluate(struct run *run, const struct node *expression);

/* The result may tick, for one who will say when what it makes of that changes. */
struct value evaluate_ticking(struct run *run, const struct node *expression);

/* For {% if %}: a missing value is false, also under and, or and not, unless it is undecided. */
struct value evaluate_condition(struct run *run, const struct node *expression);

#endif
