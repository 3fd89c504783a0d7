/* Calls of filters, functions, methods and tests, checked against their rows in filters/. */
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

/* Fails for a wrong call, and tells the right way to write it. */
static void reject_use(struct parser *parser, const struct filter *filter, const char *place,
		       const char *mistake)
{
	AUTO_FREE char *advice = usage(filter);

	parser_fail(parser, place, "%s %s; %s", filter->name, mistake, advice);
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
	AUTO_FREE char *typed = token_text(name);
	unsigned position = 0;

	while (position < MAX_FILTER_ARGUMENTS && !token_is(parameter_at(filter, position), typed))
		position++;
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

	if (node_is_literal(node, VALUE_NUMBER) && token_is_among(parameter, "width cells") &&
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
static void parse_argument(struct parser *parser, struct arguments *arguments,
			   struct node *(*parse)(struct parser *))
{
	const struct filter *filter = arguments->filter;
	struct token first = parser->token;
	bool named = is_named(first), is_keyword = named && filter->flags & TAKES_KEYWORDS;
	unsigned position =
		named && !is_keyword ? position_of(filter, first) : arguments->unnamed++;

	if (!takes_position(filter, position)) {
		reject_use(parser, filter, first.start,
			   named ? "has no such argument" : "has too many arguments");
		return;
	}

	struct token parameter = parameter_at(filter, position);

	if (filter->flags & HAS_DEFAULT && token_is(parameter, "default"))
		position = DEFAULT_ARGUMENT;
	if (named)
		parser->token = token_after(token_after(first));
	if (arguments->at[position])
		reject_use(parser, filter, first.start, "is given an argument twice");

	struct node *node = parse_deeper(parser, parse);

	arguments->at[position] = node;
	if (is_keyword)
		node->keyword = parser_text(parser, token_text(first))->text;
	if (!check_literal(parser, filter, parameter, node))
		parser_stop(parser, first.start);
}

/* Reads up to and including the closing parenthesis. */
static void parse_arguments(struct parser *parser, struct arguments *arguments)
{
	while (parser->token.kind != TOKEN_END && !token_is_among(parser->token, ") }}")) {
		parse_argument(parser, arguments, parse_expression);
		if (!parser_accept(parser, ","))
			break;
	}
	parser_expect(parser, ")");
}

/* A function's first argument is its input. */
static struct node *parse_input(struct parser *parser, const struct filter *filter)
{
	if (filter->flags & NO_INPUT)
		return parser_literal(parser, VALUE_NONE, 0);

	struct node *first = parse_nested(parser), *last = first;

	while (parser_accept(parser, ",") && filter->flags & ARGUMENTS_AS_LIST &&
	       !is_named(parser->token))
		last = last->sibling = parse_nested(parser);
	return last == first ? first : parser_list(parser, first);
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
	AUTO_FREE char *typed = token_text(name);
	struct suggestion suggestion = { .typed = typed };

	for (size_t i = 0; filter_at(i); i++)
		if (filter_at(i)->forms & form)
			suggestion_offer(&suggestion, filter_at(i)->name);
	parser_reject_name(parser, name, form_name(form), suggestion.best,
			   advice_for(parser, form));
}

/* Of the rows with that name and form, the first that suits the argument which follows. Fails
 * and gives NULL if no row has that name and form. */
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
		reject_use(parser, of_name, name.start, "is not used like this");
	return of_form;
}

/* The filter or test that map or select names, which takes the arguments that follow. */
static void parse_inner(struct parser *parser, const struct filter *outer,
			struct arguments *arguments)
{
	if (outer->flags & NAMES_ATTRIBUTE) {
		arguments->at[ATTRIBUTE_ARGUMENT] = parse_nested(parser);
		parser_accept(parser, ",");
	}
	if (outer->flags & NAMES_TEST && token_is(parser->token, ")"))
		return;
	if (parser->token.kind != TOKEN_STRING) {
		reject_use(parser, outer, parser->token.start, "needs a name in quotes here");
		return;
	}

	struct token quoted = parser_take(parser);
	struct token name = { TOKEN_WORD, quoted.start + 1, quoted.length - 2 };

	parser_accept(parser, ",");

	const struct filter *inner = find_filter(
		parser, outer->flags & NAMES_TEST ? AS_TEST : AS_FILTER, name, parser->token);

	if (!inner)
		return;
	if (!inner->apply || inner->flags & (NAMES_FILTER | NAMES_TEST) ||
	    inner->apply == outer->apply)
		reject_use(parser, inner, name.start, "cannot be applied to each item");
	arguments->filter = inner;
}

static bool is_stored_value(const struct node *node)
{
	for (const struct node *step = node->step; step; step = step->step)
		if (!node_is_index(step))
			return false;
	return node->kind == NODE_SOURCE || node->kind == NODE_VARIABLE ||
	       node->kind == NODE_PAYLOAD || node->kind == NODE_LOCAL;
}

/* For `age`, and for `stale`, whose duration is checked too if it is written out. */
static void check_age_use(struct parser *parser, const struct filter *filter,
			  const struct node *input, const struct node *duration, const char *place)
{
	msec unused;

	if (!is_stored_value(input))
		parser_fail(parser, place,
			    "only a source or variable has an age; put %s right after it",
			    filter->name);
	if (duration && node_is_literal(duration, VALUE_TEXT) &&
	    !parse_duration(duration->text, &unused, parser->error))
		parser_stop(parser, place);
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
static void parse_rest(struct parser *parser, enum filter_form form, struct token name,
		       struct node **input, struct arguments *arguments)
{
	const struct filter *filter = arguments->filter;

	if (parser_accept(parser, "(")) {
		if (form == AS_FUNCTION)
			*input = parse_input(parser, filter);
		if (filter->flags & (NAMES_FILTER | NAMES_TEST))
			parse_inner(parser, filter, arguments);
		parse_arguments(parser, arguments);
	} else if (filter->flags & (NAMES_FILTER | NAMES_ATTRIBUTE)) {
		reject_use(parser, filter, name.start, "lacks an argument");
	} else if (form == AS_TEST && filter->required) {
		parse_argument(parser, arguments, parse_operand);
	}
	for (size_t i = 0; i < arguments->filter->required; i++)
		if (!arguments->at[i])
			reject_use(parser, arguments->filter, name.start, "lacks an argument");
}

/* The arguments are for the called filter itself, or for the one that it applies to each item. */
static void note_entities(struct parser *parser, const struct filter *called,
			  const struct arguments *arguments, struct node *input, const char *place)
{
	const struct filter *reader = arguments->filter;
	const struct extra_function *extra = extra_function_of(reader);

	if (extra)
		parse_extra_use(parser, extra, reader == called ? input : NULL, arguments->at[0],
				place);
	if (extra && (extra->domain || reader->flags & NO_INPUT))
		return;
	if (reader->flags & READS_GROUPS)
		parse_entity_use(parser, NULL, place);
	else if (reader == called)
		parse_entity_use(parser, input, place);
	else
		parse_entity_list(parser, input, place);
}

struct node *parse_call(struct parser *parser, enum filter_form form, struct node *input,
			const char *start)
{
	if (parser->token.kind != TOKEN_WORD)
		return parser_reject_token(parser, form == AS_TEST ? "\"defined\""
								   : "the name of a filter");

	struct token name = parser_take(parser);
	const struct filter *filter =
		find_filter(parser, form, name,
			    token_is(parser->token, "(") ? token_after(parser->token) : name);
	struct arguments arguments = { .filter = filter };
	const char *last_local = parser->last_local;

	if (filter)
		parse_rest(parser, form, name, &input, &arguments);
	/* What follows counts on the input and on the required arguments. */
	if (!filter || parser->failed)
		return parser_literal(parser, VALUE_NONE, 0);
	if (filter->flags & READS_AGE)
		check_age_use(parser, filter, input, arguments.at[0], name.start);
	if (arguments.filter->flags & READS_ENTITY)
		note_entities(parser, filter, &arguments, input, name.start);
	if (strcmp(filter->name, "item") == 0)
		parse_item_use(parser, arguments.at[0], name.start);
	if (!filter->apply) {
		parser->last_local = last_local;
		return parse_spark(parser, input, start, name, link_arguments(&arguments));
	}

	struct node *step = parser_step(parser, input, STEP_FILTER, link_arguments(&arguments));

	step->filter = filter;
	step->inner = arguments.filter == filter ? NULL : arguments.filter;
	return input;
}
