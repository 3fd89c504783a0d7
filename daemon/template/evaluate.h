/* Runs one parsed expression. */
#ifndef LCDMUX_TEMPLATE_EVALUATE_H
#define LCDMUX_TEMPLATE_EVALUATE_H

#include "template/tree.h"

/* The result does not tick: the run knows when it changes. */
struct value evaluate(struct run *run, const struct node *expression);

#endif
