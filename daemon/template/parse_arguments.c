/* The arguments of a call, checked against the filter's row. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "template/parser.h"
#include "template/regex.h"

/* The name of the parameter at that position, or the end. */
static struct token parameter_at(const struct filter *filter, unsigned position)
{
	struct token name = token_first(filter->parameters);

	while (position--)
		name = token_after(token_after(name));
	return name;
}

static bool takes_position(const struct filter *filter, unsigned position)
{
	return position < MAX_FILTER_ARGUMENTS &&
	       (*filter->parameters == '.' || parameter_at(filter, position).kind == TOKEN_WORD);
}

/* MAX_FILTER_ARGUMENTS if there is no such parameter. */
static unsigned position_of(const struct filter *filter, struct token name)
{
	char *typed = token_text(name);
	unsigned position = 0;

	while (position < MAX_FILTER_ARGUMENTS && !token_is(parameter_at(filter, position), typed))
		position++;
	free(typed);
	return position;
}

static bool is_named(struct token token)
{
	return token.kind == TOKEN_WORD && token_is(token_after(token), "=");
}

bool filter_suits(const struct filter *filter, struct token first)
{
	if (!is_named(first) || filter->traits & TAKES_KEYWORDS)
		return true;
	return !(filter->traits & NAMES_FILTER) &&
	       position_of(filter, first) < MAX_FILTER_ARGUMENTS;
}

static bool check_icon(struct parser *parser, const char *text)
{
	const struct charset *charset = parser->scope->charset;
	struct suggestion suggestion = { .typed = text };

	if (charset_icon(charset, text))
		return true;
	for (size_t i = 0; charset_icon_name(charset, i); i++)
		suggestion_offer(&suggestion, charset_icon_name(charset, i));
	if (suggestion.best)
		return refuse(parser->error, "unknown icon \"%.70s\"; did you mean \"%s\"?", text,
			      suggestion.best);
	return refuse(parser->error,
		      "unknown icon \"%.70s\"; use a built-in one such as \"bell\" (the manual's "
		      "page on characters lists them), or draw it in a [glyph] of that name",
		      text);
}

/* Finds at loading what would otherwise only ever show as missing. */
static bool check_literal(struct parser *parser, const struct filter *filter,
			  struct token parameter, const struct node *node)
{
	static const char *const methods[] = { "common", "floor", "ceil", "half", NULL };
	int method;

	if (node_is_literal(node, VALUE_NUMBER) &&
	    (token_is(parameter, "width") || token_is(parameter, "cells")) &&
	    (!number_is_whole(node->number) || node->number > MAX_FIELD_CELLS))
		return refuse(parser->error, "%g cells will not do; use a whole number up to %d",
			      node->number, MAX_FIELD_CELLS);
	if (!node_is_literal(node, VALUE_TEXT))
		return true;
	if (token_is(parameter, "find"))
		return regex_check(node->text, parser->error);
	if (token_is(parameter, "method"))
		return parse_choice(node->text, methods, &method, parser->error);
	if (strcmp(filter->name, "icon") == 0 && parser->scope)
		return check_icon(parser, node->text);
	return true;
}

bool parse_argument(struct parser *parser, struct arguments *arguments,
		    struct node *(*parse)(struct parser *))
{
	const struct filter *filter = arguments->filter;
	struct token first = parser->token;
	bool named = is_named(first), is_keyword = named && filter->traits & TAKES_KEYWORDS;
	unsigned position =
		named && !is_keyword ? position_of(filter, first) : arguments->unnamed++;

	if (!takes_position(filter, position))
		return parser_reject_use(parser, filter, first.start,
					 named ? "has no such argument" : "has too many arguments");

	struct token parameter = parameter_at(filter, position);

	if (filter->traits & FALLS_BACK && token_is(parameter, "default"))
		position = DEFAULT_ARGUMENT;
	if (arguments->at[position])
		return parser_reject_use(parser, filter, first.start, "is given an argument twice");
	if (named)
		parser->token = token_after(token_after(first));

	struct node *node = parse_deeper(parser, parse);

	if (!node)
		return false;
	arguments->at[position] = node;
	if (is_keyword)
		node->keyword = parser_text(parser, token_text(first))->text;
	if (check_literal(parser, filter, parameter, node))
		return true;
	parser_blame(parser, first.start);
	return false;
}

bool parse_arguments(struct parser *parser, struct arguments *arguments)
{
	while (!token_is(parser->token, ")")) {
		if (parser->token.kind == TOKEN_END || token_is(parser->token, "}}"))
			break;
		if (!parse_argument(parser, arguments, parse_expression))
			return false;
		if (!parser_accept(parser, ","))
			break;
	}
	return parser_expect(parser, ")");
}

/* A function's first argument is its input. */
struct node *parse_input(struct parser *parser, const struct filter *filter)
{
	if (filter->traits & NO_INPUT)
		return parser_literal(parser, VALUE_NONE, 0);

	struct node *first = parse_nested(parser), *last = first;

	while (last && parser_accept(parser, ",") && filter->traits & GATHERS &&
	       !is_named(parser->token))
		last = last->sibling = parse_nested(parser);
	if (!last || last == first)
		return last;

	struct node *list = parser_node(parser, NODE_LIST);

	list->operands = first;
	return list;
}
