/* Calls of filters, functions, methods and tests, checked against the table in filters.c. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "template/parser.h"

struct arguments {
	const struct filter *filter;
	struct node *at[MAX_FILTER_ARGUMENTS]; /* by position */
	unsigned unnamed;
};

static const char *form_name(enum filter_form form)
{
	if (form == AS_FILTER || form == AS_FUNCTION)
		return form == AS_FILTER ? "filter" : "function";
	return form == AS_METHOD ? "method" : "test";
}

/* How to call the filter; the caller frees it. */
static char *usage(const struct filter *filter)
{
	const char *name = filter->name, *parameters = filter->parameters;

	if (filter->forms & AS_TEST)
		return xasprintf("write x is %s", name);
	if (filter->forms & AS_FILTER)
		return *parameters ? xasprintf("write x | %s(%s)", name, parameters)
				   : xasprintf("write x | %s", name);
	return xasprintf("write %s%s(%s)", filter->forms & AS_METHOD ? "x." : "", name, parameters);
}

static bool reject_use(struct parser *parser, const struct filter *filter, const char *place,
		       const char *mistake)
{
	char *advice = usage(filter);

	error_format(parser->error, ERROR_BAD_ARGUMENT, "%s %s; %s", filter->name, mistake, advice);
	parser_blame(parser, place);
	free(advice);
	return false;
}

static const struct filter *find_filter(struct parser *parser, enum filter_form form)
{
	struct token name = parser->token;

	if (name.kind != TOKEN_WORD) {
		parser_reject_token(parser,
				    form == AS_TEST ? "\"defined\"" : "the name of a filter");
		return NULL;
	}
	for (size_t i = 0; filter_at(i); i++) {
		const struct filter *filter = filter_at(i);

		if (!token_is(name, filter->name))
			continue;
		if (filter->forms & form)
			return filter;
		reject_use(parser, filter, name.start, "is not used like this");
		return NULL;
	}

	char *typed = token_text(name);
	struct suggestion suggestion = { .typed = typed };

	for (size_t i = 0; filter_at(i); i++)
		if (filter_at(i)->forms & form)
			suggestion_offer(&suggestion, filter_at(i)->name);
	parser_reject_name(parser, name, form_name(form), suggestion.best,
			   form == AS_TEST ? "write x is defined, or compare with =="
					   : "docs/templates.md lists those there are");
	free(typed);
	return NULL;
}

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

static bool is_literal(const struct node *node, enum value_kind kind)
{
	return node->kind == NODE_LITERAL && node->literal == kind && !node->step;
}

/* Finds at loading what would otherwise only ever show as missing. */
static bool check_literal(struct parser *parser, struct token parameter, const struct node *node)
{
	static const char *const methods[] = { "common", "floor", "ceil", NULL };
	int method;

	if (is_literal(node, VALUE_NUMBER) &&
	    (token_is(parameter, "width") || token_is(parameter, "cells")) &&
	    (!number_is_whole(node->number) || node->number > MAX_FIELD_CELLS))
		return refuse(parser->error, "%g cells will not do; use a whole number up to %d",
			      node->number, MAX_FIELD_CELLS);
	if (!is_literal(node, VALUE_TEXT))
		return true;
	if (token_is(parameter, "method"))
		return parse_choice(node->text, methods, &method, parser->error);
	if (token_is(parameter, "name") && parser->scope)
		return check_icon(parser, node->text);
	return true;
}

static bool parse_argument(struct parser *parser, struct arguments *arguments)
{
	const struct filter *filter = arguments->filter;
	struct token first = parser->token;
	bool named = first.kind == TOKEN_WORD && token_is(token_after(first), "=");
	bool is_keyword = named && filter->traits & TAKES_KEYWORDS;
	unsigned position =
		named && !is_keyword ? position_of(filter, first) : arguments->unnamed++;

	if (!takes_position(filter, position))
		return reject_use(parser, filter, first.start,
				  named ? "has no such argument" : "has too many arguments");
	if (arguments->at[position])
		return reject_use(parser, filter, first.start, "is given an argument twice");
	if (named)
		parser->token = token_after(token_after(first));

	struct node *node = parse_nested(parser);

	if (!node)
		return false;
	node->position = position;
	if (is_keyword)
		node->keyword = parser_text(parser, token_text(first))->text;
	arguments->at[position] = node;
	if (check_literal(parser, parameter_at(filter, position), node))
		return true;
	parser_blame(parser, first.start);
	return false;
}

/* Up to and including the closing parenthesis. */
static bool parse_arguments(struct parser *parser, struct arguments *arguments)
{
	while (!token_is(parser->token, ")")) {
		if (parser->token.kind == TOKEN_END || token_is(parser->token, "}}"))
			break;
		if (!parse_argument(parser, arguments))
			return false;
		if (!parser_accept(parser, ","))
			break;
	}
	return parser_expect(parser, ")");
}

/* A function's first argument is its input. min(a, b) and max(a, b) take them all as a list. */
static struct node *parse_input(struct parser *parser, const struct filter *filter)
{
	if (filter->traits & NO_INPUT)
		return parser_literal(parser, VALUE_NONE, 0);

	struct node *first = parse_nested(parser), *last = first;

	if (!first || !parser_accept(parser, ",") ||
	    (filter->apply != filter_min && filter->apply != filter_max))
		return first;
	do {
		last = last->sibling = parse_nested(parser);
		if (!last)
			return NULL;
	} while (parser_accept(parser, ","));

	struct node *list = parser_node(parser, NODE_LIST);

	list->operands = first;
	return list;
}

static bool is_heard_value(const struct node *node)
{
	for (const struct node *step = node->step; step; step = step->step)
		if (step->kind != STEP_OPERATOR || step->operation != OP_INDEX)
			return false;
	return node->kind == NODE_SOURCE || node->kind == NODE_VARIABLE ||
	       node->kind == NODE_PAYLOAD || node->kind == NODE_LOCAL;
}

static bool read_window(struct parser *parser, const struct node *node, msec *window)
{
	struct strbuf text = { 0 };

	if (is_literal(node, VALUE_TEXT))
		strbuf_puts(&text, node->text);
	else if (is_literal(node, VALUE_NUMBER))
		number_print(&text, node->number);
	else
		return refuse(parser->error, "spark needs a fixed window; write it like '1h'");

	bool valid = parse_duration(strbuf_text(&text), window, parser->error);

	strbuf_free(&text);
	return valid;
}

/* The tokens from start up to the `|` before name, one space apart. */
static char *spell_evenly(const char *start, struct token name)
{
	struct strbuf text = { 0 };

	for (struct token token = token_first(start); token_after(token).start < name.start;
	     token = token_after(token)) {
		strbuf_add(&text, token.start, token.length);
		strbuf_putc(&text, ' ');
	}
	return strbuf_take(&text);
}

static struct node *make_spark(struct parser *parser, struct node *input, const char *start,
			       struct token name, const struct arguments *arguments)
{
	struct template *template = parser->template;
	msec window;

	if (parser->last_spark && parser->last_spark >= start)
		return parser_fail(parser, name.start,
				   "a spark cannot draw a spark; give it a number");
	if (parser->last_local && parser->last_local >= start && parser->last_local < name.start)
		return parser_fail(parser, parser->last_local,
				   "a spark is recorded apart from its template, so it cannot use "
				   "a name from set or for; write the source itself");
	if (!read_window(parser, arguments->at[0], &window)) {
		parser_blame(parser, name.start);
		return NULL;
	}

	struct node *node = parser_node(parser, NODE_SPARK);

	node->operands = input;
	input->sibling = arguments->at[1];
	node->spark = template->spark_count++;
	template->sparks =
		xreallocarray(template->sparks, template->spark_count, sizeof *template->sparks);
	template->sparks[node->spark] = (struct spark){ spell_evenly(start, name), window };
	parser->last_spark = name.start;
	return node;
}

static struct node *link_arguments(const struct arguments *arguments)
{
	struct node *first = NULL;

	for (size_t i = MAX_FILTER_ARGUMENTS; i--;) {
		if (arguments->at[i]) {
			arguments->at[i]->sibling = first;
			first = arguments->at[i];
		}
	}
	return first;
}

struct node *parse_call(struct parser *parser, enum filter_form form, struct node *input,
			const char *start)
{
	const struct filter *filter = find_filter(parser, form);

	if (!filter)
		return NULL;

	struct arguments arguments = { .filter = filter };
	struct token name = parser_take(parser);
	const char *last_local = parser->last_local;
	bool has_arguments = parser_accept(parser, "(");

	if (form == AS_FUNCTION)
		input = parse_input(parser, filter);
	if (!input || (has_arguments && !parse_arguments(parser, &arguments)))
		return NULL;
	for (size_t i = 0; i < filter->required; i++) {
		if (!arguments.at[i]) {
			reject_use(parser, filter, name.start, "lacks an argument");
			return NULL;
		}
	}
	if (filter->apply == filter_age && !is_heard_value(input))
		return parser_fail(parser, name.start,
				   "only a source or variable has an age; put age right after it");
	if (!filter->apply && arguments.at[0]) {
		parser->last_local = last_local;
		return make_spark(parser, input, start, name, &arguments);
	}
	parser_step(parser, input, STEP_FILTER, link_arguments(&arguments))->filter = filter;
	return input;
}
