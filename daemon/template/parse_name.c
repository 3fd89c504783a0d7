/* The words that can start an operand: constants, sources, `var`, `sys` and functions. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/parser.h"

static const char keywords[][5] = { "and", "or", "not", "if", "else", "in", "is" };
static const char built_in_names[][8] = { "sys",  "var",  "fill",  "payload", "now",
					  "icon", "true", "false", "none" };
static const char fact_names[FACT_COUNT][9] = {
	[FACT_HOST] = "host",	      [FACT_IP] = "ip",
	[FACT_UPTIME] = "uptime",     [FACT_LOAD] = "load",
	[FACT_CPU_TEMP] = "cpu_temp", [FACT_MEMORY] = "memory",
	[FACT_DISK] = "disk",	      [FACT_MQTT] = "mqtt",
};

static bool is_keyword(struct token token)
{
	for (size_t i = 0; i < ARRAY_LEN(keywords); i++)
		if (token_is(token, keywords[i]))
			return true;
	return false;
}

bool template_check_source_name(const char *name, struct error *error)
{
	if (!check_identifier(name, error))
		return false;

	struct token word = token_first(name);
	bool taken = is_keyword(word);

	for (size_t i = 0; i < ARRAY_LEN(built_in_names); i++)
		taken = taken || token_is(word, built_in_names[i]);
	if (taken)
		return refuse(error,
			      "\"%s\" is a word of the template language; choose another name",
			      name);
	return true;
}

/* Reads the `.name` or `['name']` that `var` and `sys` need. */
static struct node *parse_field(struct parser *parser, enum node_kind kind, const char *example,
				struct token *name)
{
	bool bracketed = parser_accept(parser, "[");

	if ((!bracketed && !parser_accept(parser, ".")) ||
	    parser->token.kind != (bracketed ? TOKEN_STRING : TOKEN_WORD))
		return parser_fail(parser, parser->token.start, "a name must follow here; write %s",
				   example);

	struct node *node = parser_node(parser, kind);

	*name = parser_take(parser);
	node->text = token_text(*name);
	return !bracketed || parser_expect(parser, "]") ? node : NULL;
}

static struct node *parse_variable(struct parser *parser)
{
	struct token name;
	struct node *node = parse_field(parser, NODE_VARIABLE, "var.NAME", &name);

	if (!node || check_identifier(node->text, parser->error))
		return node;
	parser_blame(parser, name.start);
	return NULL;
}

static struct node *parse_fact(struct parser *parser)
{
	struct token name;
	struct node *node = parse_field(parser, NODE_FACT, "sys.host, for example", &name);

	if (!node)
		return NULL;

	struct suggestion suggestion = { .typed = node->text };
	struct strbuf advice = { 0 };

	for (node->fact = 0; node->fact < FACT_COUNT; node->fact++)
		if (strcmp(node->text, fact_names[node->fact]) == 0)
			return node;
	for (size_t i = 0; i < FACT_COUNT; i++) {
		suggestion_offer(&suggestion, fact_names[i]);
		strbuf_printf(&advice, "%s%s", i ? ", " : "use one of ", fact_names[i]);
	}
	parser_reject_name(parser, name, "sys field", suggestion.best, strbuf_text(&advice));
	strbuf_free(&advice);
	return NULL;
}

static int compare_name(const void *name, const void *source)
{
	return strcmp(name, *(const char *const *)source);
}

static struct node *parse_source(struct parser *parser)
{
	const struct scope *scope = parser->scope;
	struct token name = parser_take(parser);
	struct node *node = parser_node(parser, NODE_SOURCE);

	node->text = token_text(name);
	if (!scope ||
	    (scope->source_count && bsearch(node->text, scope->sources, scope->source_count,
					    sizeof *scope->sources, compare_name)))
		return node;
	if (token_is(name, "now") || token_is(name, "icon"))
		return parser_fail(parser, name.start, "%s is a function; write %s(%s)", node->text,
				   node->text, token_is(name, "now") ? "" : "'name'");

	struct suggestion suggestion = { .typed = node->text };

	for (size_t i = 0; i < scope->source_count; i++)
		suggestion_offer(&suggestion, scope->sources[i]);
	for (size_t i = 0; i < ARRAY_LEN(built_in_names); i++)
		suggestion_offer(&suggestion, built_in_names[i]);
	parser_reject_name(parser, name, "source", suggestion.best,
			   "add a [source] of that name, write var.NAME for a variable, "
			   "or put text in quotes");
	return NULL;
}

struct node *parse_name(struct parser *parser)
{
	if (is_keyword(parser->token)) {
		parser_reject_token(parser, "a value");
		return NULL;
	}
	if (token_is(token_after(parser->token), "("))
		return parse_call(parser, AS_FUNCTION, NULL, NULL);
	if (parser_accept(parser, "true"))
		return parser_literal(parser, VALUE_BOOL, 1);
	if (parser_accept(parser, "false"))
		return parser_literal(parser, VALUE_BOOL, 0);
	if (parser_accept(parser, "none"))
		return parser_literal(parser, VALUE_NONE, 0);
	if (parser_accept(parser, "fill"))
		return parser_text(parser, xstrdup("\t"));
	if (parser_accept(parser, "var"))
		return parse_variable(parser);
	if (parser_accept(parser, "sys"))
		return parse_fact(parser);
	if (parser->scope && parser->scope->has_payload && parser_accept(parser, "payload"))
		return parser_node(parser, NODE_PAYLOAD);
	return parse_source(parser);
}
