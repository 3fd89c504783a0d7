/* Splits an expression into tokens. */
#ifndef LCDMUX_TEMPLATE_LEXER_H
#define LCDMUX_TEMPLATE_LEXER_H

#include <stdbool.h>
#include <stddef.h>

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

struct token token_first(const char *text);
struct token token_after(struct token token);

/* Whether it is that symbol, or that word in any letter case. */
bool token_is(struct token token, const char *spelling);

/* A string's clean text, with its escapes decoded; any other token as it stands. Caller frees. */
char *token_text(struct token token);

#endif
