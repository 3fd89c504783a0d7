/* What the parts of the parser share. A function that returns NULL or false has set the error.
 * Every node belongs to the template from the start, so failing needs no cleaning up. */
#ifndef LCDMUX_TEMPLATE_PARSER_H
#define LCDMUX_TEMPLATE_PARSER_H

#include "template/filters.h"
#include "template/lexer.h"
#include "template/tree.h"

struct parser {
	struct template *template;
	const struct scope *scope; /* NULL to trust every name */
	struct error *error;
	struct token token;    /* the next one to read */
	const char *taken_end; /* of the last one read */
	const char *text;      /* where the text after the last tag starts */
	const char *quiet_end; /* of the last line with only statements */
	int depth;
	struct node *loop;	/* the innermost around the next token, or NULL */
	bool reads_states;	/* so that is no source, even without a scope */
	const char *last_local; /* where a name stands that a spark cannot use, or NULL */
	const char *last_spark; /* where in the text, or NULL */
};

#define LEAVE_TO_HOME_ASSISTANT \
	"let Home Assistant render it, as the template of a [source] in place of a topic"

/* Those of one call, while it is read. */
struct arguments {
	const struct filter *filter;	 /* that they are for */
	struct node *at[ARGUMENT_SLOTS]; /* by position */
	unsigned unnamed;
};

/* For "%.*s" in a message. */
#define QUOTED(token) (int)((token).length < 70 ? (token).length : 70), (token).start

/* Sets the error, pointing at that place in the template's text. Gives NULL. */
#define parser_fail(parser, place, ...)                                  \
	(error_format((parser)->error, ERROR_BAD_ARGUMENT, __VA_ARGS__), \
	 parser_blame(parser, place), NULL)

void parser_blame(struct parser *parser, const char *place);

/* Sets the error to say that the next token is not what was wanted. */
void parser_reject_token(struct parser *parser, const char *wanted);

/* Sets the error for a name that is no known `what`. guess may be NULL. */
void parser_reject_name(struct parser *parser, struct token name, const char *what,
			const char *guess, const char *advice);

/* Sets the error for a call that is wrong, with the right way to write it. Gives false. */
bool parser_reject_use(struct parser *parser, const struct filter *filter, const char *place,
		       const char *mistake);

bool node_is_literal(const struct node *node, enum value_kind kind);

struct token parser_take(struct parser *parser);
bool parser_accept(struct parser *parser, const char *spelling);
bool parser_expect(struct parser *parser, const char *spelling);

struct node *parser_node(struct parser *parser, enum node_kind kind)
	__attribute__((returns_nonnull));
struct node *parser_literal(struct parser *parser, enum value_kind kind, double number)
	__attribute__((returns_nonnull));

/* Takes over text. */
struct node *parser_text(struct parser *parser, char *text) __attribute__((returns_nonnull));

/* Adds a step to the end of an expression, and returns the step. */
struct node *parser_step(struct parser *parser, struct node *expression, enum node_kind kind,
			 struct node *operands) __attribute__((returns_nonnull));

/* Gives left, with the operation as its last step; NULL if there is no right side. */
struct node *parser_apply(struct parser *parser, struct node *left, enum operation operation,
			  struct node *right);

/* Notes that the expression so far runs from start to the last token read. */
void parser_span(struct parser *parser, struct node *expression, const char *start);

/* Gives the template's one copy of a name that it binds. */
const char *parser_declare(struct parser *parser, const char *name);

/* The same, if an earlier `set` or `for` has that name; otherwise NULL. */
const char *parser_local(const struct parser *parser, struct token name);

/* Calls parse, and counts that as nesting. */
struct node *parse_deeper(struct parser *parser, struct node *(*parse)(struct parser *));

/* One of what parse reads, or a list if commas part several. */
struct node *parse_commas(struct parser *parser, struct node *(*parse)(struct parser *));

/* In parse_text.c. A block stops at the end, or at the keyword of a tag that ends one. */
struct node *parse_template(struct parser *parser);
struct node *parse_condition(struct parser *parser);
struct node *parse_block(struct parser *parser);
struct node *parse_raw(struct parser *parser, struct token keyword);
bool parse_tag_end(struct parser *parser);

/* In parse_statement.c: from its keyword to the end of its last tag. */
struct node *parse_statement(struct parser *parser);
bool token_ends_block(struct token token);

/* In parse_expression.c. The second is for one inside brackets, and counts as nesting. */
struct node *parse_expression(struct parser *parser);
struct node *parse_nested(struct parser *parser);
struct node *parse_without_if(struct parser *parser);

/* In parse_operand.c: a literal or name with its sign, fields, items and methods. */
struct node *parse_operand(struct parser *parser);

/* In parse_name.c: an operand that starts with a word. */
struct node *parse_name(struct parser *parser);
bool token_is_reserved(struct token token);

/* In parse_call.c: a name and its arguments, applied to input, whose text begins at start. A
 * function has neither. */
struct node *parse_call(struct parser *parser, enum filter_form form, struct node *input,
			const char *start);

/* In parse_arguments.c. The first reads one with parse, the second up to and including the closing
 * parenthesis, and the third the first of a function. */
bool parse_argument(struct parser *parser, struct arguments *arguments,
		    struct node *(*parse)(struct parser *));
bool parse_arguments(struct parser *parser, struct arguments *arguments);
struct node *parse_input(struct parser *parser, const struct filter *filter);

/* Whether the filter knows the name, if any, of the argument that starts there. */
bool filter_suits(const struct filter *filter, struct token first);

/* In parse_entity.c. The first reads the word `states` and what selects from it. The others note
 * the input of a filter with READS_ENTITY: one id, or a list of them. */
struct node *parse_states(struct parser *parser);
bool parse_entity_use(struct parser *parser, struct node *input, const char *place);
bool parse_entity_list(struct parser *parser, struct node *input, const char *place);

/* In parse_spark.c: the node for `input | name(arguments)`, which has been read. */
struct node *parse_spark(struct parser *parser, struct node *input, const char *start,
			 struct token name, struct node *const arguments[]);

#endif
