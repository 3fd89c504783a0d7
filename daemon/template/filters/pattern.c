#include "template/filters/pattern.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/strbuf.h"
#include "text/text.h"

#define DIGITS "0123456789"
#define FLAGS "^aimnrsxDJPSTUW"

enum {
	FIRST_OF_TWO_BYTES = 0xc0,   /* in UTF-8, so from U+0080 on */
	FIRST_OF_THREE_BYTES = 0xe0, /* in UTF-8, so from U+0800 on */
	KINDS_OF_SPACE = 10,	     /* the ranges that \h stands for */
};

/* Appends the character of \uXXXX or \UXXXXXXXX, and returns the escape's length; 0 if it is none.
 */
static size_t put_code_point(const char *escape, struct strbuf *out)
{
	size_t length = escape[1] == 'u' ? 4 : escape[1] == 'U' ? 8 : 0;
	char digits[9] = { 0 };

	if (!length || strspn(escape + 2, DIGITS "abcdefABCDEF") < length)
		return 0;

	unsigned long code = strtoul(memcpy(digits, escape + 2, length), NULL, 16);

	if (code <= 0xff)
		strbuf_printf(out, "\\x%02lx", code);
	else if (code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff))
		strbuf_put_utf8(out, (uint32_t)code);
	else
		strbuf_printf(out, "\\x{%lx}", code); /* for PCRE2 to refuse */
	return 2 + length;
}

/* Appends the escape in PCRE2's syntax, and returns its length. */
static size_t put_escape(const char *escape, struct strbuf *out)
{
	size_t length = put_code_point(escape, out);

	if (length)
		return length;
	if (escape[1] == 'Z' || escape[1] == 'v') {
		strbuf_puts(out, escape[1] == 'Z' ? "\\z" : "\\x0b");
		return 2;
	}

	const char *end_of_quote = escape[1] == 'Q' ? strstr(escape, "\\E") : NULL;

	length = end_of_quote ? (size_t)(end_of_quote - escape)
			      : strnlen(escape, escape[1] == 'Q' ? MAX_PATTERN_BYTES : 2);
	strbuf_add(out, escape, length);
	return length;
}

static char *translate(const char *text)
{
	struct strbuf out = { 0 };
	const char *members = NULL; /* of the class that is open; a ] there is one of them */

	while (*text) {
		if (*text == '\\') {
			text += put_escape(text, &out);
			continue;
		}
		if (*text == '[' && !members)
			members = text + 1 + (text[1] == '^');
		else if (*text == ']' && text != members)
			members = NULL;
		strbuf_putc(&out, *text);
		/* Only newer versions of PCRE2 know {,2}. */
		if (!members && strncmp(text, "{,", 2) == 0 &&
		    text[2 + strspn(text + 2, DIGITS)] == '}')
			strbuf_putc(&out, '0');
		text++;
	}
	return strbuf_take(&out);
}

/* The next i among flags such as (?is), or NULL. */
static char *find_case_flag(char *text)
{
	for (; (text = strstr(text, "(?")); text += 2) {
		char *flag = memchr(text + 2, 'i', strspn(text + 2, FLAGS));

		if (flag)
			return flag;
	}
	return NULL;
}

void pattern_heed_case(struct pattern *pattern)
{
	for (char *flag; (flag = find_case_flag(pattern->text));)
		*flag = 's';
}

/* SIZE_MAX if one may end beyond U+07FF. */
static size_t count_wide_ranges(const char *text)
{
	size_t count = 0;

	for (const char *at = strchr(text, '['); at && (at = strchr(at, '-'));) {
		at += 1 + strspn(at + 1, " \t");

		bool is_escaped = *at == '\\' && at[1];

		at += is_escaped;
		if ((is_escaped && (strchr("QE", *at) || at[1] == '{') && !strchr("pP", *at)) ||
		    (unsigned char)*at >= FIRST_OF_THREE_BYTES)
			return SIZE_MAX;
		count += !isascii((unsigned char)*at) ||
			 (is_escaped && (*at == 'x' || isdigit((unsigned char)*at)));
	}
	return count;
}

/* Counts all from the first [ to the last ], so that no spelling of a class can hide a member. */
static size_t count_listed_members(const char *text)
{
	const char *end = strrchr(text, ']');
	size_t count = 0;

	for (const char *at = strchr(text, '['); at && end && at < end; at++) {
		if (*at == '\\')
			count += strchr("hHV", at[1]) ? KINDS_OF_SPACE
						      : isalnum((unsigned char)at[1]) != 0;
		else
			count += *at == ':' || (unsigned char)*at >= FIRST_OF_TWO_BYTES;
	}
	return count;
}

/* One \X, or one script run, can take quadratic time with no step to charge. This goes by the text,
 * as pcre2_callout_enumerate() misreads classes in PCRE2 10.45 and 10.46. */
static bool is_unbounded(const char *text)
{
	return strstr(text, "\\X") || strstr(text, "(*sr:") || strstr(text, "(*asr:") ||
	       strstr(text, "script_run:");
}

bool pattern_read(const char *written, bool any_case, struct pattern *out, struct error *error)
{
	if (strlen(written) > MAX_PATTERN_BYTES)
		return refuse(error, "the regular expression is over %d bytes long; shorten it",
			      MAX_PATTERN_BYTES);
	if (is_unbounded(written))
		return refuse(error, "the regular expression has \\X or a script run, which Python "
				     "lacks too; write . for a character");

	char *text = translate(written);
	size_t ranges = any_case || find_case_flag(text) ? count_wide_ranges(text) : 0;

	if (ranges == SIZE_MAX) {
		free(text);
		return refuse(error,
			      "the regular expression ignores case in a range beyond U+07FF, "
			      "which is too slow; let it heed case");
	}
	*out = (struct pattern){ text, ranges, count_listed_members(text) };
	return true;
}
