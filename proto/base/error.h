/* Why something was refused. The caller decides whether to reply, log or exit. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum error_code {
	ERROR_BAD_ARGUMENT,
	ERROR_UNKNOWN_COMMAND,
	ERROR_NOT_FOUND,
	ERROR_READ_ONLY,
	ERROR_UNSUPPORTED,
	ERROR_TOO_LONG,
	ERROR_FULL,
	ERROR_DENIED,
};

struct error {
	enum error_code code;
	/* For a template, the byte at which the mistake starts. For an action, the byte of text at
	 * which the reason starts. */
	size_t offset;
	char text[512]; /* "what is wrong; what to try", always one line of valid UTF-8 */
};

/* The code as the protocol spells it, such as "not-found". */
const char *error_code_name(enum error_code code);

/* Fills *error, with an offset of 0. The arguments may point into error->text, so that a caller
 * can put its own words around a callee's. */
void error_format(struct error *error, enum error_code code, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* refuse() and refuse_as() fill *error and give false, for `return refuse(error, ...)`. They are
 * macros so that static analysers see the false too. */
#define refuse_as(error, code, ...) (error_format(error, code, __VA_ARGS__), false)
#define refuse(error, ...) refuse_as(error, ERROR_BAD_ARGUMENT, __VA_ARGS__)
