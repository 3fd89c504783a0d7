/* What the parts of the parser share.
 *
 * A caller need not check for failure. The first mistake sets the error and cuts the input short,
 * so each function in progress finds the end of the text and returns. A stand-in takes the place of
 * a node that could not be read. Every node belongs to the template from the start, so a failure
 * needs no cleaning up. */
#pragma once

#include "template/filters/filters.h"
#include "template/tree.h"

enum token_kind {
	TOKEN_END,
	TOKEN_WORD,
	TOKEN_NUMBER,
	TOKEN_STRING,
	TOKEN_OPEN_STRING, /* lacks its closing quote */
	TOKEN_SYMBOL,	   /* an operator, or any other character */
};

/* Points into the template's text. */
struct token {
	enum token_kind kind;
	const char *start;
	size_t length;
};

struct parser {
	struct template *template;
	const struct scope *scope; /* NULL to accept every name */
	struct error *error;	   /* the caller's; once it is set, later_error */
	struct error later_error;  /* takes what follows from the first mistake, and is not shown */
	bool failed;
	struct token token;    /* the next one to read */
	const char *taken_end; /* the end of the last token read */
	const char *text;      /* where the text after the last tag starts */
	/* The end of the last line that had only statements and comments. */
	const char *tag_line_end;
	int depth;		/* of nesting */
	struct node *loop;	/* the innermost `for` around the next token, or NULL */
	bool reads_states;	/* `states` means the entities, and not a source of that name */
	const char *last_local; /* the last name in the text that a spark cannot use, or NULL */
	const char *last_spark; /* the last `spark` in the text, or NULL */
};

#define LEAVE_TO_HOME_ASSISTANT \
	"let Home Assistant render it, as the template of a [source] in place of a topic"
/* The arguments for "%.*s" in a message. */
#define QUOTED(token) (int)((token).length < 70 ? (token).length : 70), (token).start

/* lexer.c */

/* The first token of the text, after any spaces. */
struct token token_first(const char *text);
struct token token_after(struct token token);
/* Whether it is that symbol, or that word in any letter case. */
bool token_is(struct token token, const char *spelling);
/* As token_is(), for any of several spellings with one space between them. */
bool token_is_among(struct token token, const char *spellings);
/* A string's text, with its escapes decoded; any other token as it stands. The caller frees it. */
char *token_text(struct token token);

/* parser.c */

/* Call after filling parser->error. Points it at that place in the template's text, cuts the input
 * short, and returns a stand-in node. */
struct node *parser_stop(struct parser *parser, const char *place) __attribute__((returns_nonnull));
/* Fills the error, and then does as parser_stop(). */
#define parser_fail(parser, place, ...) \
	(error_format((parser)->error, ERROR_BAD_ARGUMENT, __VA_ARGS__), parser_stop(parser, place))
/* Fails because the next token is not what was wanted. */
struct node *parser_reject_token(struct parser *parser, const char *wanted);
/* Fails with "unknown <what>", and the guess at what was meant, or if that is NULL the advice. */
struct node *parser_reject_name(struct parser *parser, struct token name, const char *what,
				const char *guess, const char *advice);

/* Consumes the next token, and returns it. */
struct token parser_take(struct parser *parser);
/* Consumes the next token if it is spelled so. */
bool parser_accept(struct parser *parser, const char *spelling);
/* As parser_accept(), but any other token is an error. */
void parser_expect(struct parser *parser, const char *spelling);

/* A new node, otherwise zeroed. */
struct node *parser_node(struct parser *parser, enum node_kind kind)
	__attribute__((returns_nonnull));
/* A new node for a number, a boolean or none. */
struct node *parser_literal(struct parser *parser, enum value_kind kind, double number)
	__attribute__((returns_nonnull));
/* A new node for a string. Takes ownership of text. */
struct node *parser_text(struct parser *parser, char *text) __attribute__((returns_nonnull));
/* A new node for the list of that item and its siblings. */
struct node *parser_list(struct parser *parser, struct node *first);
/* Adds a step to the end of an expression, and returns the step. */
struct node *parser_step(struct parser *parser, struct node *expression, enum node_kind kind,
			 struct node *operands) __attribute__((returns_nonnull));
/* Adds the operation to left as a step, and returns left. */
struct node *parser_apply(struct parser *parser, struct node *left, enum operation operation,
			  struct node *right);
/* Notes that the text of the expression so far reaches from start to the last token read. */
void parser_set_range(struct parser *parser, struct node *expression, const char *start);
/* Whether the whole expression is one literal of that kind. */
bool node_is_literal(const struct node *node, enum value_kind kind);

/* Registers a name that `set` or `for` binds, and returns the template's one copy of it. */
const char *parser_declare(struct parser *parser, const char *name);
/* The template's copy of a name that has been declared; otherwise NULL. */
const char *parser_local(const struct parser *parser, struct token name);

/* Calls parse() one level deeper, or fails at MAX_EXPRESSION_DEPTH. */
struct node *parse_deeper(struct parser *parser, struct node *(*parse)(struct parser *));
/* One item that parse() reads, or a list of several that are separated by commas. */
struct node *parse_commas(struct parser *parser, struct node *(*parse)(struct parser *));

/* text.c */

/* The whole text, for template_parse(). */
struct node *parse_template(struct parser *parser);
/* The whole text, for template_parse_condition(). */
struct node *parse_condition(struct parser *parser);
/* Text and tags, up to the end or to a keyword such as `else` or `endif`. */
struct node *parse_block(struct parser *parser);
/* What follows the keyword `raw`, up to the end of {% endraw %}. */
struct node *parse_raw(struct parser *parser, struct token keyword);
/* The %} that ends a statement's tag. */
void parse_tag_end(struct parser *parser);

/* statement.c */

/* From its keyword to the end of its last tag. */
struct node *parse_statement(struct parser *parser);
/* Whether it is a keyword such as `else` or `endif`. */
bool token_ends_block(struct token token);

/* expression.c */

struct node *parse_expression(struct parser *parser);
/* An expression inside brackets, which counts as a level of nesting. */
struct node *parse_nested(struct parser *parser);
/* An expression that stops before `if`, as the list of a `for` must. */
struct node *parse_without_if(struct parser *parser);
/* A literal or a name, with its sign, fields, items and methods. */
struct node *parse_operand(struct parser *parser);

/* name.c */

/* An operand that starts with a word. */
struct node *parse_name(struct parser *parser);
/* Whether it is a word that `set` and `for` cannot bind. */
bool token_is_reserved(struct token token);

/* call.c */

/* A filter's name and arguments, applied to input, whose text begins at start. For a function,
 * input and start are NULL. */
struct node *parse_call(struct parser *parser, enum filter_form form, struct node *input,
			const char *start);

/* prefetch.c */

/* Checks the name that item() is given, and notes the entities that it may stand for. */
void parse_item_use(struct parser *parser, const struct node *name, const char *place);
/* The word `states`, and the domain and name that may follow it. */
struct node *parse_states(struct parser *parser);
/* Notes a call that reads an extra. id is NULL if it is computed, and argument if left out. */
void parse_extra_use(struct parser *parser, const struct extra_function *function, struct node *id,
		     struct node *argument, const char *place);
/* Notes that the template reads the entity whose id is input: any entity, if that is computed. */
void parse_entity_use(struct parser *parser, struct node *input, const char *place);
/* As parse_entity_use(), where input is a list of ids. */
void parse_entity_list(struct parser *parser, struct node *input, const char *place);
/* Makes the node for `input | spark(window, ...)`, which has been read, and notes its history. Any
 * further arguments are the window's siblings. */
struct node *parse_spark(struct parser *parser, struct node *input, const char *start,
			 struct token name, const struct node *window);
