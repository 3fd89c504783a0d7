/* Helpers for all parts of the parser: error messages, taking tokens, and making nodes. */
#include "template/parse/parser.h"

#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"

struct hint {
	char typed[20];
	char advice[88];
};

/* Advice for syntax that people know from Home Assistant and from other languages. */
static const struct hint hints[] = {
	{ "value_json",
	  "only a value_template has it, so write the source's name, as in kitchen.temperature" },
	{ "value", "only a value_template or an action has it, so write the source's name" },
	{ "payload", "only a source's match has it, so write the source's name" },
	{ "append", "write {% set ns.list = ns.list + [item] %}, with a namespace()" },
	{ "this", "only a value_template has it; write states('sensor.name'), or a source's name" },
	{ "ljust", "write x | left(width)" },
	{ "rjust", "write x | right(width)" },
	{ "on", "put text in quotes, or write true" },
	{ "off", "put text in quotes, or write false" },
	{ "null", "write x is defined" },
	{ "elif", "write x if a else y if b else z" },
	{ "=", "compare with ==" },
	{ "&&", "write and" },
	{ "||", "write or" },
	{ "!", "write not" },
	{ "?", "write x if condition else y" },
	{ "{", "leave out the inner {{ }}, and join text with ~" },
	{ ".", "write a fraction as 0.5" },
	{ "‘", "use straight quotes" },
	{ "“", "use straight quotes" },
};

/* Functions that only Home Assistant itself can evaluate. */
static const char home_assistant_functions[] =
	"area_name area_id area_entities areas device_attr device_id device_entities "
	"integration_entities label_entities closest distance state_translated random";

static const char *find_hint(struct token token)
{
	if (token_is_among(token, home_assistant_functions))
		return LEAVE_TO_HOME_ASSISTANT;
	for (size_t i = 0; i < ARRAY_LEN(hints); i++)
		if (token_is(token, hints[i].typed))
			return hints[i].advice;
	return NULL;
}

struct node *parser_stop(struct parser *parser, const char *place)
{
	const char *text = parser->template->text;

	parser->error->offset = (size_t)(place - text);
	parser->error = &parser->later_error;
	parser->failed = true;
	parser->token = token_first(text + strlen(text));
	return parser_literal(parser, VALUE_NONE, 0);
}

struct node *parser_reject_token(struct parser *parser, const char *wanted)
{
	struct token token = parser->token;
	const char *advice = find_hint(token);

	if (token.kind == TOKEN_END)
		return parser_fail(parser, token.start, "the expression ends too soon; add %s",
				   wanted);
	if (token.kind == TOKEN_OPEN_STRING)
		return parser_fail(parser, token.start, "a string is not closed; end it with %c",
				   *token.start);
	return parser_fail(parser, token.start, "unexpected \"%.*s\"; %s%s", QUOTED(token),
			   advice ? "" : "expected ", advice ? advice : wanted);
}

struct node *parser_reject_name(struct parser *parser, struct token name, const char *what,
				const char *guess, const char *advice)
{
	const char *hint = find_hint(name);

	if (guess && !hint)
		return parser_fail(parser, name.start, "unknown %s \"%.*s\"; did you mean \"%s\"?",
				   what, QUOTED(name), guess);
	return parser_fail(parser, name.start, "unknown %s \"%.*s\"; %s", what, QUOTED(name),
			   hint ? hint : advice);
}

struct token parser_take(struct parser *parser)
{
	struct token taken = parser->token;

	parser->taken_end = taken.start + taken.length;
	parser->token = token_after(taken);
	return taken;
}

bool parser_accept(struct parser *parser, const char *spelling)
{
	if (!token_is(parser->token, spelling))
		return false;
	parser_take(parser);
	return true;
}

void parser_expect(struct parser *parser, const char *spelling)
{
	char wanted[16];

	if (parser_accept(parser, spelling))
		return;
	snprintf(wanted, sizeof wanted, "\"%s\"", spelling);
	parser_reject_token(parser, wanted);
}

struct node *parser_node(struct parser *parser, enum node_kind kind)
{
	struct node *node = xcalloc(1, sizeof *node);

	node->kind = kind;
	node->start = node->end = (uint32_t)(parser->taken_end - parser->template->text);
	node->next_allocated = parser->template->all_nodes;
	parser->template->all_nodes = node;
	return node;
}

struct node *parser_literal(struct parser *parser, enum value_kind kind, double number)
{
	struct node *node = parser_node(parser, NODE_LITERAL);

	node->literal = kind;
	node->number = number;
	return node;
}

struct node *parser_text(struct parser *parser, char *text)
{
	struct node *node = parser_literal(parser, VALUE_TEXT, 0);

	node->text = text;
	return node;
}

struct node *parser_list(struct parser *parser, struct node *first)
{
	struct node *node = parser_node(parser, NODE_LIST);

	node->operands = first;
	return node;
}

struct node *parser_step(struct parser *parser, struct node *expression, enum node_kind kind,
			 struct node *operands)
{
	struct node *step = parser_node(parser, kind);
	struct node *last = expression->last_step ? expression->last_step : expression;

	step->operands = operands;
	step->start = last->start;
	last->step = step;
	expression->last_step = step;
	return step;
}

struct node *parser_apply(struct parser *parser, struct node *left, enum operation operation,
			  struct node *right)
{
	parser_step(parser, left, STEP_OPERATOR, right)->operation = operation;
	return left;
}

void parser_set_range(struct parser *parser, struct node *expression, const char *start)
{
	struct node *last = expression->last_step ? expression->last_step : expression;

	last->start = (uint32_t)(start - parser->template->text);
	last->end = (uint32_t)(parser->taken_end - parser->template->text);
}

static const char *find_name(const struct template *template, const char *name, size_t length)
{
	for (size_t i = 0; i < template->name_count; i++)
		if (strncmp(template->names[i], name, length) == 0 && !template->names[i][length])
			return template->names[i];
	return NULL;
}

const char *parser_declare(struct parser *parser, const char *name)
{
	struct template *template = parser->template;
	const char *known = find_name(template, name, strlen(name));

	if (known)
		return known;
	ARRAY_APPEND(template->names, template->name_count, xstrdup(name));
	return template->names[template->name_count - 1];
}

const char *parser_local(const struct parser *parser, struct token name)
{
	return find_name(parser->template, name.start, name.length);
}

struct node *parse_deeper(struct parser *parser, struct node *(*parse)(struct parser *))
{
	if (parser->depth == MAX_EXPRESSION_DEPTH) {
		error_format(parser->error, ERROR_TOO_LONG,
			     "this is nested more than %d deep; simplify it", MAX_EXPRESSION_DEPTH);
		return parser_stop(parser, parser->token.start);
	}
	parser->depth++;

	struct node *node = parse(parser);

	parser->depth--;
	return node;
}

struct node *parse_commas(struct parser *parser, struct node *(*parse)(struct parser *))
{
	struct node *first = parse(parser), *last = first;

	while (parser_accept(parser, ","))
		last = last->sibling = parse(parser);
	return last == first ? first : parser_list(parser, first);
}

bool node_is_literal(const struct node *node, enum value_kind kind)
{
	return node->kind == NODE_LITERAL && node->literal == kind && !node->step;
}
