/* Jinja's grammar, by recursive descent from the loosest operator to the tightest. */
#include "proto/base/alloc.h"
#include "template/parser.h"

enum level {
	LEVEL_OR,
	LEVEL_AND,
	LEVEL_NOT,
	LEVEL_COMPARE,
	LEVEL_SUM,
	LEVEL_CONCATENATE,
	LEVEL_PRODUCT,
	LEVEL_POWER,
	LEVEL_FILTERED,
};

static const struct {
	char spelling[4];
	enum level level;
	enum operation operation;
} operators[] = {
	{ "or", LEVEL_OR, OP_OR },
	{ "and", LEVEL_AND, OP_AND },
	{ "==", LEVEL_COMPARE, OP_EQUAL },
	{ "!=", LEVEL_COMPARE, OP_UNEQUAL },
	{ "<", LEVEL_COMPARE, OP_LESS },
	{ "<=", LEVEL_COMPARE, OP_AT_MOST },
	{ ">", LEVEL_COMPARE, OP_GREATER },
	{ ">=", LEVEL_COMPARE, OP_AT_LEAST },
	{ "in", LEVEL_COMPARE, OP_IN },
	{ "not", LEVEL_COMPARE, OP_NOT_IN },
	{ "+", LEVEL_SUM, OP_ADD },
	{ "-", LEVEL_SUM, OP_SUBTRACT },
	{ "~", LEVEL_CONCATENATE, OP_CONCATENATE },
	{ "*", LEVEL_PRODUCT, OP_MULTIPLY },
	{ "/", LEVEL_PRODUCT, OP_DIVIDE },
	{ "//", LEVEL_PRODUCT, OP_FLOOR_DIVIDE },
	{ "%", LEVEL_PRODUCT, OP_MODULO },
	{ "**", LEVEL_POWER, OP_POWER },
};

static struct node *parse_level(struct parser *parser, enum level level);

struct node *parse_nested(struct parser *parser)
{
	return parse_deeper(parser, parse_expression);
}

static struct node *negated(struct parser *parser, struct node *node)
{
	if (node)
		parser_step(parser, node, STEP_NOT, NULL);
	return node;
}

static struct node *parse_filtered(struct parser *parser)
{
	const char *start = parser->token.start;
	struct node *node = parse_operand(parser);

	while (node) {
		if (parser_accept(parser, "|"))
			node = parse_call(parser, AS_FILTER, node, start);
		else if (!parser_accept(parser, "is"))
			break;
		else if (parser_accept(parser, "not"))
			node = negated(parser, parse_call(parser, AS_TEST, node, start));
		else
			node = parse_call(parser, AS_TEST, node, start);
	}
	return node;
}

static bool accept_operator(struct parser *parser, enum level level, enum operation *operation)
{
	for (size_t i = 0; i < ARRAY_LEN(operators); i++) {
		if (operators[i].level == level && parser_accept(parser, operators[i].spelling)) {
			*operation = operators[i].operation;
			return true;
		}
	}
	return false;
}

static struct node *parse_comparison(struct parser *parser)
{
	struct node *left = parse_level(parser, LEVEL_SUM), *sides = NULL, **tail = &sides;
	enum operation operation;

	while (left && accept_operator(parser, LEVEL_COMPARE, &operation)) {
		if (operation == OP_NOT_IN && !parser_expect(parser, "in"))
			return NULL;
		*tail = parse_level(parser, LEVEL_SUM);
		if (!*tail)
			return NULL;
		(*tail)->operation = operation;
		tail = &(*tail)->sibling;
	}
	if (sides)
		parser_step(parser, left, STEP_COMPARE, sides);
	return left;
}

static struct node *parse_not(struct parser *parser)
{
	if (parser_accept(parser, "not"))
		return negated(parser, parse_deeper(parser, parse_not));
	return parse_comparison(parser);
}

static struct node *parse_level(struct parser *parser, enum level level)
{
	if (level == LEVEL_NOT)
		return parse_not(parser);
	if (level == LEVEL_FILTERED)
		return parse_filtered(parser);

	struct node *left = parse_level(parser, level + 1);
	enum operation operation;

	while (left && accept_operator(parser, level, &operation))
		left = parser_apply(parser, left, operation, parse_level(parser, level + 1));
	return left;
}

struct node *parse_without_if(struct parser *parser)
{
	return parse_level(parser, LEVEL_OR);
}

struct node *parse_expression(struct parser *parser)
{
	struct node *result = parse_level(parser, LEVEL_OR);

	if (!result || !token_is(parser->token, "if"))
		return result;

	struct node *choice = parser_node(parser, NODE_CHOICE);

	choice->operands = result;
	while (parser_accept(parser, "if")) {
		struct node *condition = parse_level(parser, LEVEL_OR);

		if (!condition)
			return NULL;
		result->sibling = condition;
		if (!parser_accept(parser, "else"))
			break;
		result = condition->sibling = parse_level(parser, LEVEL_OR);
		if (!result)
			return NULL;
	}
	return choice;
}
