#include "store/payload.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "proto/base/words.h"
#include "store/skim.h"
#include "template/number.h"
#include "text/text.h"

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

/* What can be told of a document before paying for its tree. */
struct extent {
	int depth;
	size_t values;
};

/* Jansson refuses a whole document for one such flaw, and devices do send them. */
static struct extent mend_json(const char *text, struct strbuf *out)
{
	struct extent extent = { .values = 1 };
	int depth = 0;

	while (*text) {
		if (*text == '"') {
			text = mend_string(text, out);
		} else if (strchr(PUNCTUATION, *text)) {
			bool opens = *text == '[' || *text == '{';

			depth += opens - (*text == ']' || *text == '}');
			extent.depth = depth > extent.depth ? depth : extent.depth;
			extent.values += opens || *text == ',';
			strbuf_putc(out, *text++);
		} else {
			text = mend_word(text, out);
		}
	}
	return extent;
}

json_t *payload_parse_json(const char *text)
{
	struct strbuf mended = { 0 };
	json_t *json = NULL;

	if (mend_json(text, &mended).values <= MAX_JSON_VALUES)
		json = json_loadb(strbuf_text(&mended), mended.length, JSON_DECODE_ANY, NULL);
	strbuf_free(&mended);
	return json;
}

static bool check_extent(struct extent extent, struct error *error)
{
	if (extent.depth > MAX_JSON_DEPTH)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the JSON is nested deeper than the limit of %d; flatten it",
				 MAX_JSON_DEPTH);
	if (extent.values > MAX_JSON_VALUES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the JSON has more values than the limit of %d; send less",
				 MAX_JSON_VALUES);
	return true;
}

/* Leaves the value absent if the text is no JSON. */
static bool read_json(const char *text, msec now, struct payload *out, struct error *error)
{
	bool has_brackets = *text == '[' || *text == '{';
	struct strbuf mended = { 0 };
	bool fits = check_extent(mend_json(text, &mended), error);
	json_error_t mistake;

	if (fits) {
		json_t *json =
			json_loadb(strbuf_text(&mended), mended.length, JSON_DECODE_ANY, &mistake);

		out->is_json = json && datum_from_json(json, now, MAX_JSON_DEPTH, &out->value);
		if (!json && has_brackets)
			out->json_mistake = xasprintf("%s at line %d, column %d", mistake.text,
						      mistake.line, mistake.column);
		json_decref(json);
	}
	strbuf_free(&mended);
	return fits || !has_brackets;
}

char *payload_text(const char *bytes, size_t length)
{
	char *clean = text_clean(bytes, length);
	char *text = xstrdup(trim(clean + utf8_mark_length(clean)));

	free(clean);
	return text;
}

static bool check_length(size_t length, struct error *error)
{
	if (length > MAX_PAYLOAD_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "the payload has %zu bytes, over the limit of %d MiB; send less",
				 length, MAX_PAYLOAD_BYTES / (1024 * 1024));
	return true;
}

bool payload_read(const char *bytes, size_t length, msec now, struct payload *out,
		  struct error *error)
{
	*out = (struct payload){ 0 };
	if (!check_length(length, error))
		return false;
	out->is_json = payload_read_plain(bytes, length, now, &out->value);
	if (out->is_json)
		return true;

	char *utf8 = text_to_utf8(bytes, length);
	const char *text = trim(utf8 + utf8_mark_length(utf8));
	/* A bare number stays text, since it prints as it was sent. */
	bool is_number = *text && !text[number_length(text)];
	bool read = is_number || read_json(text, now, out, error);

	out->is_json |= is_number;
	if (read && out->value.kind == DATUM_ABSENT)
		out->value = (struct datum){ .kind = DATUM_TEXT,
					     .heard = now,
					     .text = payload_text(text, strlen(text)) };
	free(utf8);
	return read;
}

void payload_free(struct payload *payload)
{
	datum_free(&payload->value);
	free(payload->json_mistake);
	*payload = (struct payload){ 0 };
}
