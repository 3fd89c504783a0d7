/* Calls of filters, functions, methods and tests, checked against their rows in filters/. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "template/parse/parser.h"
#include "text/frame.h"

/* The arguments of one call, while it is parsed. */
struct arguments {
	const struct filter *filter;	 /* that they are for */
	struct node *at[ARGUMENT_SLOTS]; /* by position */
	unsigned unnamed;		 /* how many were given by position */
};

/* How to call the filter; the caller frees it. */
static char *usage(const struct filter *filter)
{
	const char *name = filter->name, *parameters = filter->parameters;

	if (filter->forms == AS_TEST)
		return xasprintf(*parameters ? "write x is %s(%s)" : "write x is %s%s", name,
				 parameters);
	if (filter->forms & AS_FILTER)
		return *parameters ? xasprintf("write x | %s(%s)", name, parameters)
				   : xasprintf("write x | %s", name);
	return xasprintf("write %s%s(%s)", filter->forms & AS_METHOD ? "x." : "", name, parameters);
}

/* Sets the error for a wrong call, with the right way to write it. Returns false. */
static bool parser_reject_use(struct parser *parser, const struct filter *filter, const char *place,
			      const char *mistake)
{
	char *advice = usage(filter);

	error_format(parser->error, ERROR_BAD_ARGUMENT, "%s %s; %s", filter->name, mistake, advice);
	parser_point_at(parser, place);
	free(advice);
	return false;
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

static bool is_named(struct token token)
{
	return token.kind == TOKEN_WORD && token_is(token_after(token), "=");
}

/* Whether the filter has a parameter for the argument that starts at this token. */
static bool has_parameter_for(const struct filter *filter, struct token first)
{
	if (!is_named(first) || filter->flags & TAKES_KEYWORDS)
		return true;
	return !(filter->flags & NAMES_FILTER) && position_of(filter, first) < MAX_FILTER_ARGUMENTS;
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

/* Refuses at once a literal argument that could only ever give a missing result. */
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
	if (node_is_literal(node, VALUE_NUMBER) && token_is(parameter, "rows") &&
	    (!number_is_whole(node->number) || node->number < 1 || node->number > FRAME_MAX_ROWS))
		return refuse(parser->error, "%g rows will not do; use a whole number from 1 to %d",
			      node->number, FRAME_MAX_ROWS);
	if (!node_is_literal(node, VALUE_TEXT))
		return true;
	if (token_is(parameter, "find"))
		return regex_check(node->text, parser->error);
	if (token_is(parameter, "method"))
		return parse_choice(node->text, methods, &method, parser->error);
	if (strcmp(filter->name, "icon") == 0 && token_is(parameter, "name") && parser->scope)
		return check_icon(parser, node->text);
	return true;
}

/* Reads one argument, whose value parse() reads. */
static bool parse_argument(struct parser *parser, struct arguments *arguments,
			   struct node *(*parse)(struct parser *))
{
	const struct filter *filter = arguments->filter;
	struct token first = parser->token;
	bool named = is_named(first), is_keyword = named && filter->flags & TAKES_KEYWORDS;
	unsigned position =
		named && !is_keyword ? position_of(filter, first) : arguments->unnamed++;

	if (!takes_position(filter, position))
		return parser_reject_use(parser, filter, first.start,
					 named ? "has no such argument" : "has too many arguments");

	struct token parameter = parameter_at(filter, position);

	if (filter->flags & HAS_DEFAULT && token_is(parameter, "default"))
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
	parser_point_at(parser, first.start);
	return false;
}

/* Reads up to and including the closing parenthesis. */
static bool parse_arguments(struct parser *parser, struct arguments *arguments)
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
static struct node *parse_input(struct parser *parser, const struct filter *filter)
{
	if (filter->flags & NO_INPUT)
		return parser_literal(parser, VALUE_NONE, 0);

	struct node *first = parse_nested(parser), *last = first;

	while (last && parser_accept(parser, ",") && filter->flags & ARGUMENTS_AS_LIST &&
	       !is_named(parser->token))
		last = last->sibling = parse_nested(parser);
	if (!last || last == first)
		return last;

	struct node *list = parser_node(parser, NODE_LIST);

	list->operands = first;
	return list;
}

static const char *form_name(enum filter_form form)
{
	if (form == AS_FILTER || form == AS_FUNCTION)
		return form == AS_FILTER ? "filter" : "function";
	return form == AS_METHOD ? "method" : "test";
}

static const char *advice_for(const struct parser *parser, enum filter_form form)
{
	if (parser->scope && parser->scope->has_entities && !parser->scope->has_value)
		return LEAVE_TO_HOME_ASSISTANT;
	return form == AS_TEST ? "write x is defined, or compare with =="
			       : "docs/templates-reference.md lists those there are";
}

static void reject_unknown(struct parser *parser, enum filter_form form, struct token name)
{
	char *typed = token_text(name);
	struct suggestion suggestion = { .typed = typed };

	for (size_t i = 0; filter_at(i); i++)
		if (filter_at(i)->forms & form)
			suggestion_offer(&suggestion, filter_at(i)->name);
	parser_reject_name(parser, name, form_name(form), suggestion.best,
			   advice_for(parser, form));
	free(typed);
}

/* Of the rows with that name and form, the first that suits the argument which follows. */
static const struct filter *find_filter(struct parser *parser, enum filter_form form,
					struct token name, struct token argument)
{
	const struct filter *filter, *of_name = NULL, *of_form = NULL;

	for (size_t i = 0; (filter = filter_at(i)); i++) {
		if (!token_is(name, filter->name))
			continue;
		if (filter->forms & form && has_parameter_for(filter, argument))
			return filter;
		of_name = of_name ? of_name : filter;
		of_form = filter->forms & form ? filter : of_form;
	}
	if (!of_name)
		reject_unknown(parser, form, name);
	else if (!of_form)
		parser_reject_use(parser, of_name, name.start, "is not used like this");
	return of_form;
}

/* The filter or test that map or select names, which takes the arguments that follow. */
static bool parse_inner(struct parser *parser, const struct filter *outer,
			struct arguments *arguments)
{
	if (outer->flags & NAMES_ATTRIBUTE) {
		arguments->at[ATTRIBUTE_ARGUMENT] = parse_nested(parser);
		if (!arguments->at[ATTRIBUTE_ARGUMENT])
			return false;
		parser_accept(parser, ",");
	}
	if (outer->flags & NAMES_TEST && token_is(parser->token, ")"))
		return true;
	if (parser->token.kind != TOKEN_STRING)
		return parser_reject_use(parser, outer, parser->token.start,
					 "needs a name in quotes here");

	struct token quoted = parser_take(parser);
	struct token name = { TOKEN_WORD, quoted.start + 1, quoted.length - 2 };

	parser_accept(parser, ",");
	arguments->filter = find_filter(parser, outer->flags & NAMES_TEST ? AS_TEST : AS_FILTER,
					name, parser->token);
	if (!arguments->filter)
		return false;
	if (!arguments->filter->apply || arguments->filter->flags & (NAMES_FILTER | NAMES_TEST) ||
	    arguments->filter->apply == outer->apply)
		return parser_reject_use(parser, arguments->filter, name.start,
					 "cannot be applied to each item");
	return true;
}

static bool is_stored_value(const struct node *node)
{
	for (const struct node *step = node->step; step; step = step->step)
		if (step->kind != STEP_OPERATOR || step->operation != OP_INDEX)
			return false;
	return node->kind == NODE_SOURCE || node->kind == NODE_VARIABLE ||
	       node->kind == NODE_PAYLOAD || node->kind == NODE_LOCAL;
}

/* Accepts NULL, and whatever is known only at run time. */
static bool check_duration(struct parser *parser, const struct node *argument, const char *where)
{
	msec unused;

	if (!argument || !node_is_literal(argument, VALUE_TEXT) ||
	    parse_duration(argument->text, &unused, parser->error))
		return true;
	parser_point_at(parser, where);
	return false;
}

static struct node *link_arguments(const struct arguments *arguments)
{
	struct node *first = NULL;

	for (uint8_t i = ARGUMENT_SLOTS; i--;) {
		if (arguments->at[i]) {
			arguments->at[i]->position = i;
			arguments->at[i]->sibling = first;
			first = arguments->at[i];
		}
	}
	return first;
}

/* What follows the name, and the input of a function. A test may do without parentheses. */
static bool parse_rest(struct parser *parser, enum filter_form form, struct token name,
		       struct node **input, struct arguments *arguments)
{
	const struct filter *filter = arguments->filter;
	bool has_parentheses = parser_accept(parser, "(");

	if (form == AS_FUNCTION)
		*input = parse_input(parser, filter);
	if (!*input)
		return false;
	if (has_parentheses) {
		if (filter->flags & (NAMES_FILTER | NAMES_TEST) &&
		    !parse_inner(parser, filter, arguments))
			return false;
		if (!parse_arguments(parser, arguments))
			return false;
	} else if (filter->flags & (NAMES_FILTER | NAMES_ATTRIBUTE)) {
		return parser_reject_use(parser, filter, name.start, "lacks an argument");
	} else if (form == AS_TEST && filter->required &&
		   !parse_argument(parser, arguments, parse_operand)) {
		return false;
	}
	for (size_t i = 0; i < arguments->filter->required; i++)
		if (!arguments->at[i])
			return parser_reject_use(parser, arguments->filter, name.start,
						 "lacks an argument");
	return true;
}

/* The arguments are for the called filter itself, or for the one that it applies to each item. */
static bool note_entities(struct parser *parser, const struct filter *called,
			  const struct arguments *arguments, struct node *input, const char *place)
{
	const struct filter *reader = arguments->filter;
	const struct extra_function *extra = extra_function_of(reader);

	if (extra && !parse_extra_use(parser, extra, reader == called ? input : NULL,
				      arguments->at[0], place))
		return false;
	if (extra && (extra->domain || reader->flags & NO_INPUT))
		return true;
	if (reader->flags & READS_GROUPS)
		return parse_entity_use(parser, NULL, place);
	return (reader == called ? parse_entity_use : parse_entity_list)(parser, input, place);
}

struct node *parse_call(struct parser *parser, enum filter_form form, struct node *input,
			const char *start)
{
	if (parser->token.kind != TOKEN_WORD) {
		parser_reject_token(parser,
				    form == AS_TEST ? "\"defined\"" : "the name of a filter");
		return NULL;
	}

	struct token name = parser_take(parser);
	const struct filter *filter =
		find_filter(parser, form, name,
			    token_is(parser->token, "(") ? token_after(parser->token) : name);
	struct arguments arguments = { .filter = filter };
	const char *last_local = parser->last_local;

	if (!filter || !parse_rest(parser, form, name, &input, &arguments))
		return NULL;
	if (filter->flags & READS_AGE && !is_stored_value(input))
		return parser_fail(parser, name.start,
				   "only a source or variable has an age; put %s right after it",
				   filter->name);
	if (filter->flags & READS_AGE && !check_duration(parser, arguments.at[0], name.start))
		return NULL;
	if (arguments.filter->flags & READS_ENTITY &&
	    !note_entities(parser, filter, &arguments, input, name.start))
		return NULL;
	if (strcmp(filter->name, "item") == 0 &&
	    !parse_item_use(parser, arguments.at[0], name.start))
		return NULL;
	if (!filter->apply) {
		parser->last_local = last_local;
		return parse_spark(parser, input, start, name, arguments.at);
	}

	struct node *step = parser_step(parser, input, STEP_FILTER, link_arguments(&arguments));

	step->filter = filter;
	step->inner = arguments.filter == filter ? NULL : arguments.filter;
	return input;
}
