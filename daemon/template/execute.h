/* Runs statements. */
#ifndef LCDMUX_TEMPLATE_EXECUTE_H
#define LCDMUX_TEMPLATE_EXECUTE_H

#include "template/output.h"
#include "template/tree.h"

void execute(struct run *run, const struct node *block, struct output *output);

/* What the block prints, as text; missing if any of it is. */
struct value execute_to_text(struct run *run, const struct node *block);

#endif
