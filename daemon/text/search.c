/* Finds the words that a user has typed into a search field. */
#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "text/text.h"

/* In small letters and without accents, for free(). */
static char *fold(const char *text)
{
	const utf8proc_option_t options = UTF8PROC_NULLTERM | UTF8PROC_COMPAT | UTF8PROC_DECOMPOSE |
					  UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK;
	const char *end = text;
	utf8proc_uint8_t *mapped;

	while (*end && isascii(*end))
		end++;
	if (*end && utf8proc_map((const utf8proc_uint8_t *)text, 0, &mapped, options) >= 0)
		return (char *)mapped;
	return lower_ascii(xstrdup(text));
}

bool text_has_words(const char *text, const char *words)
{
	enum { MAX_WORDS_BYTES = 256 }; /* they are folded again for each text */
	AUTO_FREE char *typed = xstrndup(words, text_bytes_within(words, MAX_WORDS_BYTES));
	AUTO_FREE char *wanted = fold(typed);
	AUTO_FREE char *folded = *wanted ? fold(text) : NULL;

	for (char *rest = wanted; folded && rest;)
		if (!strstr(folded, strsep(&rest, " \t")))
			return false;
	return true;
}
