/* The words that can start an operand: constants, sources, `var`, `sys` and functions. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/parse/parser.h"

#define KEYWORDS "and or not if else in is"

static const char built_in_names[][8] = { "sys",  "var",  "fill",  "payload", "now",
					  "icon", "true", "false", "none" };
/* A saved page cannot name a source like one of these functions. The list never grows, since that
 * would refuse pages that have been saved. */
static const char reserved_functions[] =
	"abs as_datetime as_local as_timestamp average bool dict float has_value iif int is_number "
	"is_state is_state_attr log max min namespace range relative_time round sqrt state_attr "
	"states strptime timedelta today_at utcnow";
/* Where the scope does not give them, these may be sources. */
static const struct {
	char name[11];
	enum node_kind kind;
	bool is_of_payload; /* which of the scope's flags gives it */
} given_names[] = {
	{ "payload", NODE_PAYLOAD, true },
	{ "topic", NODE_TOPIC, true },
	{ "value", NODE_VALUE, false },
	{ "value_json", NODE_VALUE_JSON, false },
};

bool token_is_reserved(struct token token)
{
	return token_is_among(token, KEYWORDS " true false none");
}

static bool is_word_of_language(struct token word)
{
	for (size_t i = 0; i < ARRAY_LEN(built_in_names); i++)
		if (token_is(word, built_in_names[i]))
			return true;
	return token_is_among(word, KEYWORDS);
}

bool template_has_name(const char *name)
{
	struct token word = { TOKEN_WORD, name, strlen(name) };

	for (size_t i = 0; i < ARRAY_LEN(given_names); i++)
		if (token_is(word, given_names[i].name))
			return true;
	return is_word_of_language(word) || token_is(word, "loop") ||
	       token_is_among(word, reserved_functions);
}

bool template_check_source_name(const char *name, struct error *error)
{
	if (!check_identifier(name, error))
		return false;
	if (is_word_of_language(token_first(name)))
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
		parser_fail(parser, parser->token.start, "a name must follow here; write %s",
			    example);

	struct node *node = parser_node(parser, kind);

	*name = parser_take(parser);
	node->text = token_text(*name);
	if (bracketed)
		parser_expect(parser, "]");
	return node;
}

static struct node *parse_variable(struct parser *parser)
{
	struct token name;
	struct node *node = parse_field(parser, NODE_VARIABLE, "var.NAME", &name);

	return check_identifier(node->text, parser->error) ? node : parser_stop(parser, name.start);
}

static struct node *parse_fact(struct parser *parser)
{
	struct token name;
	struct node *node = parse_field(parser, NODE_FACT, "sys.host, for example", &name);
	struct suggestion suggestion = { .typed = node->text };
	AUTO(strbuf) advice = { 0 };

	node->fact = sys_field_named(node->text);
	if (node->fact != FACT_COUNT)
		return node;
	for (size_t i = 0; i < SYS_FIELD_COUNT; i++) {
		suggestion_offer(&suggestion, sys_fields[i].name);
		strbuf_printf(&advice, "%s%s", i ? ", " : "use one of ", sys_fields[i].name);
	}
	return parser_reject_name(parser, name, "sys field", suggestion.best, strbuf_text(&advice));
}

static int compare_name(const void *name, const void *source)
{
	return strcmp(name, *(const char *const *)source);
}

bool scope_has_source(const struct scope *scope, const char *name)
{
	return !scope || (scope->source_count && bsearch(name, scope->sources, scope->source_count,
							 sizeof *scope->sources, compare_name));
}

/* What the scope gives for the name, or a source; NULL for neither. */
static struct node *find_in_scope(struct parser *parser, struct token name)
{
	const struct scope *scope = parser->scope;

	for (size_t i = 0; scope && i < ARRAY_LEN(given_names); i++)
		if (token_is(name, given_names[i].name) &&
		    (given_names[i].is_of_payload ? scope->has_payload : scope->has_value))
			return parser_node(parser, given_names[i].kind);

	char *text = token_text(name);

	if (!scope_has_source(scope, text)) {
		free(text);
		return NULL;
	}

	struct node *node = parser_node(parser, NODE_SOURCE);

	node->text = text;
	return node;
}

static struct node *reject_source(struct parser *parser, struct token name)
{
	const struct scope *scope = parser->scope;
	AUTO_FREE char *typed = token_text(name);
	struct suggestion suggestion = { .typed = typed };

	for (size_t i = 0; i < parser->template->name_count; i++)
		suggestion_offer(&suggestion, parser->template->names[i]);
	for (size_t i = 0; scope && !scope->no_suggestions && i < scope->source_count; i++)
		suggestion_offer(&suggestion, scope->sources[i]);
	for (size_t i = 0; i < ARRAY_LEN(built_in_names); i++)
		suggestion_offer(&suggestion, built_in_names[i]);
	return parser_reject_name(parser, name, "source", suggestion.best,
				  "add a [source] of that name, write var.NAME for a variable, "
				  "or put text in quotes");
}

/* After `this`, in a value_template. */
static struct node *parse_previous(struct parser *parser, struct token this)
{
	struct token name;
	struct node *node = parse_field(parser, NODE_PREVIOUS, "this.state", &name);

	parser->last_local = this.start;
	if (strcmp(node->text, "state") == 0)
		return node;
	return parser_fail(parser, name.start,
			   "a source has only its last value; write this.state for it");
}

static struct node *parse_source(struct parser *parser)
{
	struct token name = parser_take(parser);
	struct node *node = find_in_scope(parser, name);

	if (node)
		return node;
	if (token_is(name, "this") && parser->scope && parser->scope->has_payload &&
	    parser->scope->has_value)
		return parse_previous(parser, name);
	/* Euler's number only before **, so that a mistyped or removed source e is reported. */
	if (token_is(name, "e") && token_is(parser->token, "**")) {
		parser->last_local = name.start;
		return parser_literal(parser, VALUE_NUMBER, M_E);
	}
	if (token_is_among(name, "now icon"))
		return parser_fail(parser, name.start, "%.*s is a function; write %.*s(%s)",
				   QUOTED(name), QUOTED(name),
				   token_is(name, "now") ? "" : "'name'");
	if (parser->scope && parser->scope->has_payload && token_is_among(name, "value value_json"))
		return parser_fail(parser, name.start,
				   "only a value_template has %.*s; in a match, write payload, as "
				   "in payload.id == 1",
				   QUOTED(name));
	return reject_source(parser, name);
}

static struct node *parse_local(struct parser *parser)
{
	struct token name = parser_take(parser);
	struct node *node = parser_node(parser, NODE_LOCAL);

	parser->last_local = name.start;
	node->name = parser_local(parser, name);
	node->operands = find_in_scope(parser, name);
	/* Only these fields of `loop` are known without looking at later items. */
	if (parser->loop && node->name == parser->loop->name &&
	    !token_is_among(token_after(parser->token), "index index0 first"))
		parser->loop->looks_ahead = true;
	return node;
}

struct node *parse_name(struct parser *parser)
{
	if (token_is_among(parser->token, KEYWORDS))
		return parser_reject_token(parser, "a value");
	if (token_is(token_after(parser->token), "("))
		return parse_call(parser, AS_FUNCTION, NULL, NULL);
	if (parser_local(parser, parser->token))
		return parse_local(parser);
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
	if (token_is(parser->token, "states") &&
	    (parser->reads_states || !scope_has_source(parser->scope, "states")))
		return parse_states(parser);
	return parse_source(parser);
}
