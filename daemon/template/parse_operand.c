/* Literals and names, and the signs, fields, items and methods that bind to them. */
#include <math.h>
#include <stdlib.h>

#include "template/parser.h"

static struct node *parse_number_literal(struct parser *parser)
{
	struct token token = parser_take(parser);
	char *digits = token_text(token);
	double number = strtod(digits, NULL);

	free(digits);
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
		if (!*tail)
			return NULL;
		if (tail == &first && *closing == ')' && parser_accept(parser, closing))
			return first;
		tail = &(*tail)->sibling;
		if (!parser_accept(parser, ","))
			break;
	}
	if (!parser_expect(parser, closing))
		return NULL;

	struct node *list = parser_node(parser, NODE_LIST);

	list->operands = first;
	return list;
}

/* After the opening brace. */
static struct node *parse_dictionary(struct parser *parser)
{
	struct node *object = parser_node(parser, NODE_OBJECT), **tail = &object->operands;

	while (*parser->token.start != '}') {
		struct node *key = parse_nested(parser);

		if (!key || !parser_expect(parser, ":"))
			return NULL;
		key->sibling = parse_nested(parser);
		if (!key->sibling)
			return NULL;
		*tail = key;
		tail = &key->sibling->sibling;
		if (!parser_accept(parser, ","))
			break;
	}
	/* Here "}}" is two braces. */
	if (token_is(parser->token, "}}"))
		parser->token.length = 1;
	return parser_expect(parser, "}") ? object : NULL;
}

/* Strings side by side are one. */
static struct node *parse_strings(struct parser *parser)
{
	struct strbuf joined = { 0 };

	while (parser->token.kind == TOKEN_STRING) {
		char *text = token_text(parser_take(parser));

		strbuf_puts(&joined, text);
		free(text);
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
	parser_reject_token(parser, "a value");
	return NULL;
}

/* After the dot: a field, an index or a method. */
static struct node *parse_dotted(struct parser *parser, struct node *node)
{
	if (parser->token.kind == TOKEN_NUMBER)
		return parser_apply(parser, node, OP_INDEX, parse_number_literal(parser));
	if (parser->token.kind != TOKEN_WORD) {
		parser_reject_token(parser, "the name of a field");
		return NULL;
	}
	if (token_is(token_after(parser->token), "("))
		return parse_call(parser, AS_METHOD, node, NULL);
	return parser_apply(parser, node, OP_INDEX,
			    parser_text(parser, token_text(parser_take(parser))));
}

static struct node *parse_bound(struct parser *parser)
{
	return token_is(parser->token, ":") || token_is(parser->token, "]")
		       ? parser_literal(parser, VALUE_NONE, 0)
		       : parse_nested(parser);
}

/* After the opening bracket: an index or a slice. */
static struct node *parse_subscript(struct parser *parser, struct node *node)
{
	struct node *index =
		token_is(parser->token, "]") ? parse_nested(parser) : parse_bound(parser);

	if (!index)
		return NULL;
	if (parser_accept(parser, ":")) {
		index->sibling = parse_bound(parser);
		if (!index->sibling)
			return NULL;
		if (parser_accept(parser, ":")) {
			index->sibling->sibling = parse_bound(parser);
			if (!index->sibling->sibling)
				return NULL;
		}
		parser_step(parser, node, STEP_SLICE, index);
	} else {
		parser_apply(parser, node, OP_INDEX, index);
	}
	return parser_expect(parser, "]") ? node : NULL;
}

struct node *parse_operand(struct parser *parser)
{
	const char *start = parser->token.start;
	bool negative = parser_accept(parser, "-");

	if (negative || parser_accept(parser, "+")) {
		struct node *operand = parse_deeper(parser, parse_operand);

		return operand ? parser_apply(
					 parser, operand, OP_SIGN,
					 parser_literal(parser, VALUE_NUMBER, negative ? -1 : 1))
			       : NULL;
	}

	struct node *node = parse_primary(parser);

	while (node) {
		parser_span(parser, node, start);
		if (parser_accept(parser, "."))
			node = parse_dotted(parser, node);
		else if (parser_accept(parser, "["))
			node = parse_subscript(parser, node);
		else
			break;
	}
	return node;
}
