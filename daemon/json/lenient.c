#include "json/lenient.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"

#define PUNCTUATION "{}[],: \t\r\n"

enum { ESCAPE_LENGTH = 6 };

/* The UTF-16 unit of a \uXXXX at text, or -1. */
static long escaped_unit(const char *text)
{
	char hex[5] = { 0 };

	if (text[0] != '\\' || text[1] != 'u')
		return -1;
	for (size_t i = 0; i < 4; i++) {
		if (!isxdigit((unsigned char)text[2 + i]))
			return -1;
		hex[i] = text[2 + i];
	}
	return strtol(hex, NULL, 16);
}

static bool is_surrogate(long unit, long first)
{
	return unit >= first && unit < first + 0x400;
}

/* Leaves out NUL and half a surrogate pair, which a sender makes by cutting a title short. Returns
 * the end of the string. */
static const char *repair_string(const char *text, struct strbuf *out)
{
	strbuf_putc(out, *text++);
	while (*text && *text != '"') {
		long unit = escaped_unit(text);
		size_t length = *text == '\\' ? strnlen(text, 2) : strcspn(text, "\\\"");

		if (is_surrogate(unit, 0xd800) &&
		    is_surrogate(escaped_unit(text + ESCAPE_LENGTH), 0xdc00)) {
			length = 2 * (size_t)ESCAPE_LENGTH;
		} else if (unit == 0 || is_surrogate(unit, 0xd800) || is_surrogate(unit, 0xdc00)) {
			text += ESCAPE_LENGTH;
			continue;
		}
		strbuf_add(out, text, length);
		text += length;
	}
	if (*text)
		strbuf_putc(out, *text++);
	return text;
}

static bool is_not_finite(const char *word, size_t length)
{
	static const char names[][9] = { "nan", "inf", "infinity" };
	size_t sign = *word == '-' || *word == '+';
	char *end;

	for (size_t i = 0; i < ARRAY_LEN(names); i++)
		if (length - sign == strlen(names[i]) &&
		    strncasecmp(word + sign, names[i], length - sign) == 0)
			return true;
	return strspn(word, "+-.0123456789eE") == length && isinf(strtod(word, &end)) &&
	       end == word + length;
}

/* A word is anything outside a string but punctuation. Returns its end. */
static const char *repair_word(const char *word, struct strbuf *out)
{
	size_t length = strcspn(word, PUNCTUATION "\""), sign = *word == '-';
	size_t digits = strspn(word + sign, "0123456789");

	if (sign + digits == length && digits > EXACT_DIGITS)
		strbuf_printf(out, "\"%.*s\"", (int)length, word);
	else if (is_not_finite(word, length))
		strbuf_puts(out, "null");
	else
		strbuf_add(out, word, length);
	return word + length;
}

/* Measured before parsing, so that a document over the limits never gets a tree. */
struct extent {
	int depth;
	size_t values;
};

/* Appends the repaired text to out. */
static struct extent repair(const char *text, struct strbuf *out)
{
	struct extent extent = { .values = 1 };
	int depth = 0;

	while (*text) {
		if (*text == '"') {
			text = repair_string(text, out);
		} else if (strchr(PUNCTUATION, *text)) {
			bool opens = *text == '[' || *text == '{';

			depth += opens - (*text == ']' || *text == '}');
			extent.depth = depth > extent.depth ? depth : extent.depth;
			extent.values += opens || *text == ',';
			strbuf_putc(out, *text++);
		} else {
			text = repair_word(text, out);
		}
	}
	return extent;
}

json_t *json_parse_lenient(const char *text, int max_depth, struct json_failure *failure)
{
	struct json_failure ignored;
	AUTO(strbuf) repaired = { 0 };
	struct extent extent = repair(text, &repaired);

	failure = failure ? failure : &ignored;
	failure->over_limit = extent.depth > max_depth || extent.values > MAX_JSON_VALUES;
	if (!failure->over_limit)
		return json_loadb(strbuf_text(&repaired), repaired.length, JSON_DECODE_ANY,
				  &failure->error);
	if (extent.depth > max_depth)
		snprintf(failure->error.text, sizeof failure->error.text,
			 "the JSON is nested deeper than the limit of %d; flatten it", max_depth);
	else
		snprintf(failure->error.text, sizeof failure->error.text,
			 "the JSON has more values than the limit of %d; send less",
			 MAX_JSON_VALUES);
	return NULL;
}
