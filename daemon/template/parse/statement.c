/* {% if %}, {% for %}, {% set %} and the rest. */
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/suggest.h"
#include "template/parse/parser.h"

static const char block_enders[][7] = { "elif", "else", "endif", "endfor", "endset", "endraw" };
static const char unsupported[] = "macro import from include extends block call with filter do";

bool token_ends_block(struct token token)
{
	for (size_t i = 0; i < ARRAY_LEN(block_enders); i++)
		if (token_is(token, block_enders[i]))
			return true;
	return false;
}

/* The end of the current tag, and what follows it up to a tag that ends a block. */
static struct node *parse_body(struct parser *parser)
{
	parser_accept(parser, ":"); /* as Jinja does, for those who come from Python */
	parse_tag_end(parser);
	return parse_deeper(parser, parse_block);
}

static void parse_closing(struct parser *parser, struct token opening, const char *closing)
{
	if (parser_accept(parser, closing))
		parse_tag_end(parser);
	else if (parser->token.kind == TOKEN_END)
		parser_fail(parser, opening.start,
			    "this %.*s is not closed; end it with {%% %s %%}", QUOTED(opening),
			    closing);
	else
		parser_fail(parser, parser->token.start,
			    "unexpected \"%.*s\"; first end the %.*s with {%% %s %%}",
			    QUOTED(parser->token), QUOTED(opening), closing);
}

/* A closing tag alone on its line swallows the line break, which a `--` for its statement needs. */
static char *swallowed_line_break(const struct parser *parser)
{
	return xstrdup(parser->token.start < parser->tag_line_end ? "\n" : "");
}

static struct node *parse_if(struct parser *parser, struct token keyword)
{
	struct node *node = parser_node(parser, STATEMENT_IF), **tail = &node->operands;

	do {
		struct node *condition = parse_expression(parser);

		condition->sibling = parse_body(parser);
		*tail = condition;
		tail = &condition->sibling->sibling;
	} while (parser_accept(parser, "elif"));
	if (parser_accept(parser, "else")) {
		if (token_is(parser->token, "if"))
			return parser_fail(parser, parser->token.start,
					   "unexpected \"if\"; write elif for else if");
		*tail = parse_body(parser);
	}
	node->text = swallowed_line_break(parser);
	parse_closing(parser, keyword, "endif");
	return node;
}

static struct node *parse_targets(struct parser *parser);

static struct node *parse_target(struct parser *parser)
{
	if (parser_accept(parser, "(")) {
		struct node *targets = parse_deeper(parser, parse_targets);

		parser_expect(parser, ")");
		return targets;
	}
	if (parser->token.kind != TOKEN_WORD || token_is_reserved(parser->token))
		return parser_reject_token(parser, "a name");

	struct node *node = parser_node(parser, NODE_LOCAL);

	node->text = token_text(parser_take(parser));
	return node;
}

static struct node *parse_targets(struct parser *parser)
{
	return parse_commas(parser, parse_target);
}

/* Call after parsing the value, in whose expression the new names are not bound yet. */
static void declare(struct parser *parser, struct node *target)
{
	if (target->kind == NODE_LOCAL)
		target->name = parser_declare(parser, target->text);
	for (struct node *part = target->operands; part; part = part->sibling)
		declare(parser, part);
}

static struct node *parse_for(struct parser *parser, struct token keyword)
{
	struct node *node = parser_node(parser, STATEMENT_FOR), *outer = parser->loop;
	struct node *target = parse_targets(parser);

	parser_expect(parser, "in");

	struct node *list = parse_commas(parser, parse_without_if);

	declare(parser, target);

	struct node *test = parser_accept(parser, "if") ? parse_expression(parser) : NULL;

	node->name = parser_declare(parser, "loop");
	parser->loop = node;

	struct node *body = parse_body(parser);

	parser->loop = outer;
	body->sibling = parser_accept(parser, "else") ? parse_body(parser)
						      : parser_node(parser, STATEMENT_BLOCK);
	node->operands = target;
	target->sibling = list;
	list->sibling = body;
	body->sibling->sibling = test;
	node->text = swallowed_line_break(parser);
	parse_closing(parser, keyword, "endfor");
	return node;
}

/* What follows the target of a set: `= expression`, or a block whose text is the value. */
static struct node *parse_assigned(struct parser *parser, struct token keyword)
{
	if (parser_accept(parser, "=")) {
		struct node *value = parse_commas(parser, parse_expression);

		parse_tag_end(parser);
		return value;
	}
	if (!token_is_among(parser->token, "%} -%}"))
		return parser_reject_token(parser, "\"=\"");

	struct node *block = parse_body(parser);

	parse_closing(parser, keyword, "endset");
	return block;
}

static struct node *parse_set(struct parser *parser, struct token keyword)
{
	struct token name = parser->token;
	struct node *node = parser_node(parser, STATEMENT_SET), *target = parse_targets(parser);

	if (target->kind == NODE_LOCAL && parser_accept(parser, ".")) {
		if (!parser_local(parser, name))
			return parser_fail(parser, name.start,
					   "only a namespace has fields to set; first write "
					   "{%% set %.*s = namespace() %%}",
					   QUOTED(name));
		if (parser->token.kind != TOKEN_WORD)
			return parser_reject_token(parser, "the name of a field");
		node->text = token_text(parser_take(parser));
	}
	node->operands = target;
	target->sibling = parse_assigned(parser, keyword);
	declare(parser, target);
	return node;
}

static struct node *parse_jump(struct parser *parser, struct token keyword)
{
	if (!parser->loop)
		return parser_fail(parser, keyword.start,
				   "%.*s is outside any loop; put it inside a for",
				   QUOTED(keyword));
	parse_tag_end(parser);
	return parser_node(parser,
			   token_is(keyword, "break") ? STATEMENT_BREAK : STATEMENT_CONTINUE);
}

static const struct {
	const char *name;
	struct node *(*parse)(struct parser *parser, struct token keyword);
} statements[] = {
	{ "if", parse_if },   { "for", parse_for },    { "set", parse_set },
	{ "raw", parse_raw }, { "break", parse_jump }, { "continue", parse_jump },
};

static struct node *reject_statement(struct parser *parser, struct token keyword)
{
	AUTO_FREE char *typed = token_text(keyword);
	struct suggestion suggestion = { .typed = typed };

	if (token_is_among(keyword, unsupported))
		return parser_fail(parser, keyword.start, "there is no %s here; %s",
				   lower_ascii(typed), LEAVE_TO_HOME_ASSISTANT);
	for (size_t i = 0; i < ARRAY_LEN(statements); i++)
		suggestion_offer(&suggestion, statements[i].name);
	for (size_t i = 0; i < ARRAY_LEN(block_enders); i++)
		suggestion_offer(&suggestion, block_enders[i]);
	return parser_reject_name(parser, keyword, "statement", suggestion.best,
				  "there are if, for, set and raw; print a value with {{ }}");
}

struct node *parse_statement(struct parser *parser)
{
	struct token keyword = parser->token;

	if (keyword.kind != TOKEN_WORD)
		return parser_reject_token(parser, "if, for, set or raw");
	parser_take(parser);
	for (size_t i = 0; i < ARRAY_LEN(statements); i++)
		if (token_is(keyword, statements[i].name))
			return statements[i].parse(parser, keyword);
	return reject_statement(parser, keyword);
}
