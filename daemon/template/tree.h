/* A parsed template. An expression is a first node followed by steps, each of which works on the
 * result so far: `(a + 1) | round` is a, add 1, round. So a chain of any length runs in a loop,
 * and only real nesting, which is limited, uses the stack. In a block, an expression is printed. */
#pragma once

#include "template/entity_set.h"
#include "template/value/value.h"

enum operation {
	OP_ADD,
	OP_SUBTRACT,
	OP_MULTIPLY,
	OP_DIVIDE,
	OP_FLOOR_DIVIDE,
	OP_MODULO,
	OP_POWER,
	OP_SIGN, /* unary + or -: multiplies by 1 or -1, but never repeats text */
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
	NODE_TOPIC,
	NODE_VALUE,
	NODE_VALUE_JSON,
	NODE_PREVIOUS, /* this.state */
	NODE_LOCAL,    /* operands: what the name means while it is not bound, if anything */
	NODE_OBJECT,   /* operands: key and value in turn */
	NODE_LIST,     /* operands: the items */
	NODE_CHOICE,   /* operands: pairs of result and condition, then perhaps the last result */
	NODE_SPARK,    /* operands: what is recorded, then perhaps the cells and rows */

	STEP_OPERATOR, /* operands: the right side */
	STEP_COMPARE,  /* operands: each further side of `a < b < c`, marked with its operation */
	STEP_SLICE,    /* operands: both bounds, then perhaps the stride */
	STEP_FILTER,   /* operands: the arguments, each marked with its position */
	STEP_NOT,

	STATEMENT_BLOCK, /* operands: statements and expressions */
	STATEMENT_TEXT,
	STATEMENT_IF,  /* operands: pairs of condition and block, then perhaps the last block */
	STATEMENT_FOR, /* operands: target, list, block, the block of `else`, perhaps the test */
	STATEMENT_SET, /* operands: target, and expression or block */
	STATEMENT_BREAK,
	STATEMENT_CONTINUE,
};

struct node {
	enum node_kind kind : 8;
	enum operation operation : 8;
	enum machine_fact fact : 8;
	enum value_kind literal : 8; /* with number or text */
	bool looks_ahead;	     /* a FOR whose body needs later items, as loop.last does */
	bool is_folded;		     /* a BLOCK whose own spaces at either end do not print */
	bool gives_samples;	     /* a SPARK that stands for `history` */
	uint8_t position;	     /* of an argument */
	uint32_t start, end;	     /* offsets in the text, of the expression up to this node */
	/* Owned: a literal, a name, the field that a SET changes, or the line break to print after
	 * the `--` of an IF or FOR that cannot be decided. */
	char *text;
	union {
		double number;
		const char *name; /* LOCAL, and `loop` for a FOR: one of the template's names */
		size_t spark;	  /* index in the template */
		const struct filter *filter;
	};
	const struct filter *inner; /* that a FILTER such as map applies to each item */
	const char *keyword;	    /* of an argument that may have any name */

	struct node *operands, *sibling; /* the first operand, and the next one of the parent */
	struct node *step, *last_step;	 /* the next step; in a first node, also the last */
	struct node *next_allocated;	 /* the list of all the template's nodes */
};

/* Whether it is a step such as `.a` or `[0]`. */
static inline bool node_is_index(const struct node *node)
{
	return node->kind == STEP_OPERATOR && node->operation == OP_INDEX;
}

struct template
{
	char *text;
	struct node *body;	/* a block */
	struct node *all_nodes; /* the head of the list through next_allocated */
	char **names;		/* that `set` and `for` bind, each once */
	size_t name_count;
	struct spark *sparks;
	size_t spark_count;
	struct extra_request *extras;
	size_t extra_count;
	bool has_items;
	struct entity_set entities; /* that it may read */
};
