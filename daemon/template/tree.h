/* A parsed template. An expression is a first node followed by steps, each of which works on the
 * result so far: `(a + 1) | round` is a, add 1, round. So a chain of any length runs in a loop,
 * and only real nesting, which is limited, uses the stack. */
#ifndef LCDMUX_TEMPLATE_TREE_H
#define LCDMUX_TEMPLATE_TREE_H

#include "template/value.h"

enum operation {
	OP_ADD,
	OP_SUBTRACT,
	OP_MULTIPLY,
	OP_DIVIDE,
	OP_FLOOR_DIVIDE,
	OP_MODULO,
	OP_POWER,
	OP_CONCATENATE,
	OP_INDEX,
	OP_AND,
	OP_OR,
	OP_EQUAL,
	OP_UNEQUAL,
	OP_LESS,
	OP_AT_MOST,
	OP_GREATER,
	OP_AT_LEAST,
	OP_IN,
	OP_NOT_IN,
};

enum node_kind {
	NODE_LITERAL,
	NODE_SOURCE,
	NODE_VARIABLE,
	NODE_FACT,
	NODE_PAYLOAD,
	NODE_LIST,   /* operands: the items */
	NODE_CHOICE, /* operands: pairs of result and condition, then perhaps the last result */
	NODE_SPARK,  /* operands: what is recorded, then perhaps the cells */

	STEP_OPERATOR, /* operands: the right side */
	STEP_COMPARE,  /* operands: each further side of `a < b < c`, marked with its operation */
	STEP_SLICE,    /* operands: both bounds */
	STEP_FILTER,   /* operands: the arguments, each marked with its position */
	STEP_NOT,
};

struct node {
	enum node_kind kind;
	enum operation operation;
	enum machine_fact fact;
	unsigned position;
	enum value_kind literal; /* with number or text */
	double number;
	char *text; /* a literal or a name; owned */
	const struct filter *filter;
	size_t spark; /* index in the template */

	struct node *operands, *sibling;
	struct node *step, *last_step;
	struct node *older; /* links all the nodes of a template */
};

struct template
{
	char *source;
	struct node *parts; /* siblings; the text between expressions is a literal */
	struct node *newest;
	struct spark *sparks;
	size_t spark_count;
};

#endif
