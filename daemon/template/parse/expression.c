/* Jinja's expressions, by recursive descent: first the operands, then the operators. */
#include <math.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "template/parse/parser.h"

static struct node *parse_number_literal(struct parser *parser)
{
	struct token token = parser_take(parser);
	AUTO_FREE char *digits = token_text(token);
	double number = strtod(digits, NULL);

	if (!isfinite(number))
		return parser_fail(parser, token.start,
				   "the number is too large; stay below 1e308");
	return parser_literal(parser, VALUE_NUMBER, number);
}

/* A list, a tuple, which is the same here, or one expression in parentheses. */
static struct node *parse_brackets(struct parser *parser, const char *closing)
{
	struct node *first = NULL, **tail = &first;

	while (!token_is(parser->token, closing)) {
		*tail = parse_nested(parser);
		if (tail == &first && *closing == ')' && parser_accept(parser, closing))
			return first;
		tail = &(*tail)->sibling;
		if (!parser_accept(parser, ","))
			break;
	}
	parser_expect(parser, closing);
	return parser_list(parser, first);
}

/* After the opening brace. */
static struct node *parse_dictionary(struct parser *parser)
{
	struct node *object = parser_node(parser, NODE_OBJECT), **tail = &object->operands;

	while (*parser->token.start != '}') {
		struct node *key = parse_nested(parser);

		parser_expect(parser, ":");
		key->sibling = parse_nested(parser);
		*tail = key;
		tail = &key->sibling->sibling;
		if (!parser_accept(parser, ","))
			break;
	}
	/* Here "}}" is two braces. */
	if (token_is(parser->token, "}}"))
		parser->token.length = 1;
	parser_expect(parser, "}");
	return object;
}

/* Strings side by side are one. */
static struct node *parse_strings(struct parser *parser)
{
	struct strbuf joined = { 0 };

	while (parser->token.kind == TOKEN_STRING) {
		AUTO_FREE char *text = token_text(parser_take(parser));

		strbuf_puts(&joined, text);
	}
	return parser_text(parser, strbuf_take(&joined));
}

static struct node *parse_primary(struct parser *parser)
{
	if (parser->token.kind == TOKEN_NUMBER)
		return parse_number_literal(parser);
	if (parser->token.kind == TOKEN_STRING)
		return parse_strings(parser);
	if (parser->token.kind == TOKEN_WORD)
		return parse_name(parser);
	if (parser_accept(parser, "("))
		return parse_brackets(parser, ")");
	if (parser_accept(parser, "["))
		return parse_brackets(parser, "]");
	if (token_is(parser->token, "{") && parser->token.start[1] != '{' &&
	    parser_accept(parser, "{"))
		return parse_dictionary(parser);
	return parser_reject_token(parser, "a value");
}

/* After the dot: a field, an index or a method. */
static struct node *parse_dotted(struct parser *parser, struct node *node)
{
	if (parser->token.kind == TOKEN_NUMBER)
		return parser_apply(parser, node, OP_INDEX, parse_number_literal(parser));
	if (parser->token.kind != TOKEN_WORD)
		return parser_reject_token(parser, "the name of a field");
	if (token_is(token_after(parser->token), "("))
		return parse_call(parser, AS_METHOD, node, NULL);
	return parser_apply(parser, node, OP_INDEX,
			    parser_text(parser, token_text(parser_take(parser))));
}

static struct node *parse_bound(struct parser *parser)
{
	return token_is_among(parser->token, ": ]") ? parser_literal(parser, VALUE_NONE, 0)
						    : parse_nested(parser);
}

/* After the opening bracket: an index or a slice. */
static struct node *parse_subscript(struct parser *parser, struct node *node)
{
	struct node *index =
		token_is(parser->token, "]") ? parse_nested(parser) : parse_bound(parser);

	if (parser_accept(parser, ":")) {
		index->sibling = parse_bound(parser);
		if (parser_accept(parser, ":"))
			index->sibling->sibling = parse_bound(parser);
		parser_step(parser, node, STEP_SLICE, index);
	} else {
		parser_apply(parser, node, OP_INDEX, index);
	}
	parser_expect(parser, "]");
	return node;
}

struct node *parse_operand(struct parser *parser)
{
	const char *start = parser->token.start;
	bool negative = parser_accept(parser, "-");

	if (negative || parser_accept(parser, "+")) {
		struct node *operand = parse_deeper(parser, parse_operand);

		return parser_apply(parser, operand, OP_SIGN,
				    parser_literal(parser, VALUE_NUMBER, negative ? -1 : 1));
	}

	struct node *node = parse_primary(parser);

	for (;;) {
		parser_set_range(parser, node, start);
		if (parser_accept(parser, "."))
			node = parse_dotted(parser, node);
		else if (parser_accept(parser, "["))
			node = parse_subscript(parser, node);
		else
			return node;
	}
}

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
	parser_step(parser, node, STEP_NOT, NULL);
	return node;
}

static struct node *parse_filtered(struct parser *parser)
{
	const char *start = parser->token.start;
	struct node *node = parse_operand(parser);

	for (;;) {
		if (parser_accept(parser, "|"))
			node = parse_call(parser, AS_FILTER, node, start);
		else if (!parser_accept(parser, "is"))
			return node;
		else if (parser_accept(parser, "not"))
			node = negated(parser, parse_call(parser, AS_TEST, node, start));
		else
			node = parse_call(parser, AS_TEST, node, start);
	}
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

	while (accept_operator(parser, LEVEL_COMPARE, &operation)) {
		if (operation == OP_NOT_IN)
			parser_expect(parser, "in");
		*tail = parse_level(parser, LEVEL_SUM);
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

	while (accept_operator(parser, level, &operation))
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

	if (!token_is(parser->token, "if"))
		return result;

	struct node *choice = parser_node(parser, NODE_CHOICE);

	choice->operands = result;
	while (parser_accept(parser, "if")) {
		struct node *condition = parse_level(parser, LEVEL_OR);

		result->sibling = condition;
		if (!parser_accept(parser, "else"))
			break;
		result = condition->sibling = parse_level(parser, LEVEL_OR);
	}
	return choice;
}
