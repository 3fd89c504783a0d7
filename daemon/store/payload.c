#include "store/payload.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "text/text.h"

#define PUNCTUATION "{}[],: \t\r\n"

enum { ESCAPE_LENGTH = 6, EXACT_DIGITS = 15 };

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
static const char *mend_string(const char *text, struct strbuf *out)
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

	for (size_t i = 0; i < ARRAY_LEN(names); i++)
		if (length - sign == strlen(names[i]) &&
		    strncasecmp(word + sign, names[i], length - sign) == 0)
			return true;
	return number_length(word) == length && !isfinite(strtod(word, NULL));
}

/* An integer too long for a double becomes a string, so that it prints in full. */
static const char *mend_word(const char *word, struct strbuf *out)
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

/* Jansson refuses a whole document for one such flaw, and devices do send them. Returns how deep
 * the brackets go. */
static int mend_json(const char *text, struct strbuf *out)
{
	int depth = 0, deepest = 0;

	while (*text) {
		if (*text == '"') {
			text = mend_string(text, out);
		} else if (strchr(PUNCTUATION, *text)) {
			depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
			deepest = depth > deepest ? depth : deepest;
			strbuf_putc(out, *text++);
		} else {
			text = mend_word(text, out);
		}
	}
	return deepest;
}

static json_t *parse_json(const char *text, int *depth)
{
	struct strbuf mended = { 0 };

	*depth = mend_json(text, &mended);

	json_t *json = json_loadb(strbuf_text(&mended), mended.length, JSON_DECODE_ANY, NULL);

	strbuf_free(&mended);
	return json;
}

json_t *payload_parse_json(const char *text)
{
	int depth;

	return parse_json(text, &depth);
}

static struct datum plain_text(const char *text, msec now)
{
	char *clean = text_clean(text, strlen(text));
	struct datum datum = { .kind = DATUM_TEXT, .heard = now, .text = xstrdup(trim(clean)) };

	free(clean);
	return datum;
}

/* A bare number stays text, since it prints as it was sent. */
static bool read_text(const char *text, msec now, struct datum *out)
{
	int depth = 0;
	json_t *json = text[number_length(text)] ? parse_json(text, &depth) : NULL;
	bool too_deep = depth > MAX_JSON_DEPTH && strchr("[{", *text);

	if (!too_deep && !(json && datum_from_json(json, now, MAX_JSON_DEPTH, out)))
		*out = plain_text(text, now);
	json_decref(json);
	return !too_deep;
}

bool payload_read(const char *bytes, size_t length, msec now, struct datum *out,
		  struct error *error)
{
	if (length > MAX_PAYLOAD_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the payload has %zu bytes, over the limit of %d KiB; send less",
				 length, MAX_PAYLOAD_BYTES / 1024);

	char *text = text_to_utf8(bytes, length);
	bool read = read_text(trim(text + utf8_mark_length(text)), now, out);

	free(text);
	if (!read)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the JSON is nested deeper than the limit of %d; flatten it",
				 MAX_JSON_DEPTH);
	return true;
}
