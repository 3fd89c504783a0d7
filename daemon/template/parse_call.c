/* Calls of filters, functions, methods and tests, checked against their rows. */
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "template/parser.h"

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

	if (filter->forms == AS_TEST)
		return xasprintf(*parameters ? "write x is %s(%s)" : "write x is %s%s", name,
				 parameters);
	if (filter->forms & AS_FILTER)
		return *parameters ? xasprintf("write x | %s(%s)", name, parameters)
				   : xasprintf("write x | %s", name);
	return xasprintf("write %s%s(%s)", filter->forms & AS_METHOD ? "x." : "", name, parameters);
}

bool parser_reject_use(struct parser *parser, const struct filter *filter, const char *place,
		       const char *mistake)
{
	char *advice = usage(filter);

	error_format(parser->error, ERROR_BAD_ARGUMENT, "%s %s; %s", filter->name, mistake, advice);
	parser_blame(parser, place);
	free(advice);
	return false;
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
		if (filter->forms & form && filter_suits(filter, argument))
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
	if (outer->traits & NAMES_ATTRIBUTE) {
		arguments->at[ATTRIBUTE_ARGUMENT] = parse_nested(parser);
		if (!arguments->at[ATTRIBUTE_ARGUMENT])
			return false;
		parser_accept(parser, ",");
	}
	if (outer->traits & NAMES_TEST && token_is(parser->token, ")"))
		return true;
	if (parser->token.kind != TOKEN_STRING)
		return parser_reject_use(parser, outer, parser->token.start,
					 "needs a name in quotes here");

	struct token quoted = parser_take(parser);
	struct token name = { TOKEN_WORD, quoted.start + 1, quoted.length - 2 };

	parser_accept(parser, ",");
	arguments->filter = find_filter(parser, outer->traits & NAMES_TEST ? AS_TEST : AS_FILTER,
					name, parser->token);
	if (!arguments->filter)
		return false;
	if (!arguments->filter->apply || arguments->filter->traits & (NAMES_FILTER | NAMES_TEST) ||
	    arguments->filter->apply == outer->apply)
		return parser_reject_use(parser, arguments->filter, name.start,
					 "cannot be applied to each item");
	return true;
}

static bool is_heard_value(const struct node *node)
{
	for (const struct node *step = node->step; step; step = step->step)
		if (step->kind != STEP_OPERATOR || step->operation != OP_INDEX)
			return false;
	return node->kind == NODE_SOURCE || node->kind == NODE_VARIABLE ||
	       node->kind == NODE_PAYLOAD || node->kind == NODE_LOCAL;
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
		if (filter->traits & (NAMES_FILTER | NAMES_TEST) &&
		    !parse_inner(parser, filter, arguments))
			return false;
		if (!parse_arguments(parser, arguments))
			return false;
	} else if (filter->traits & (NAMES_FILTER | NAMES_ATTRIBUTE)) {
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
	if (filter->traits & READS_AGE && !is_heard_value(input))
		return parser_fail(parser, name.start,
				   "only a source or variable has an age; put age right after it");
	if (arguments.filter->traits & READS_ENTITY &&
	    !(arguments.filter == filter ? parse_entity_use : parse_entity_list)(parser, input,
										 name.start))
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
