#include "config/mistakes.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/log.h"
#include "proto/base/alloc.h"

enum { MAX_MISTAKES = 500 };

static bool comes_after(const struct mistake *mistake, struct location at)
{
	return mistake->file_number != at.file_number ? mistake->file_number > at.file_number
						      : mistake->line > at.line;
}

void mistakes_add(struct mistakes *mistakes, struct location at, const char *format, ...)
{
	char text[768];
	va_list args;

	if (mistakes->count == MAX_MISTAKES) {
		mistakes->left_out++;
		return;
	}
	va_start(args, format);
	vsnprintf(text, sizeof text, format, args);
	va_end(args);

	size_t place = mistakes->count++;

	mistakes->items = xreallocarray(mistakes->items, mistakes->count, sizeof *mistakes->items);
	for (; place > 0 && comes_after(&mistakes->items[place - 1], at); place--)
		mistakes->items[place] = mistakes->items[place - 1];
	mistakes->items[place] =
		(struct mistake){ at.file_number, at.line,
				  at.line ? xasprintf("%s:%u: %s", at.file, at.line, text)
					  : xasprintf("%s: %s", at.file, text) };
}

void mistakes_report(const struct mistakes *mistakes)
{
	for (size_t i = 0; i < mistakes->count; i++)
		log_error("%s", mistakes->items[i].text);
	if (mistakes->left_out)
		log_error("and %zu more mistakes; is this the right file?", mistakes->left_out);
}

void mistakes_free(struct mistakes *mistakes)
{
	for (size_t i = 0; i < mistakes->count; i++)
		free(mistakes->items[i].text);
	free(mistakes->items);
	*mistakes = (struct mistakes){ 0 };
}
