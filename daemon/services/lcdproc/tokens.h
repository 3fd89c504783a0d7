/* The words and numbers of an LCDproc line. */
#pragma once

#include "proto/base/error.h"

enum { MAX_TOKENS = 39 };

struct tokens {
	char *words[MAX_TOKENS]; /* point into the line */
	int count;
};

/* Splits at blanks, in place. "..." and {...} quote, and a backslash escapes. */
bool tokens_split(char *line, struct tokens *out, struct error *error);

/* The number that a word starts with, or 0; at most WIDGET_NUMBER_LIMIT either way. */
int token_number(const char *word);

/* Whether a word is that option, with or without a dash. */
bool token_is_option(const char *word, const char *name);
