#include "proto/quote.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

/* Letter for letter, an escape and what it stands for. */
static const char escapes[] = "\"\\bfnrt/", meanings[] = "\"\\\b\f\n\r\t/";

void quote(const char *text, struct strbuf *out)
{
	strbuf_putc(out, '"');
	for (; *text; text++) {
		const char *meaning = *text == '/' ? NULL : strchr(meanings, *text);

		if (meaning)
			strbuf_printf(out, "\\%c", escapes[meaning - meanings]);
		else if ((unsigned char)*text < ' ')
			strbuf_printf(out, "\\u%04x", (unsigned)*text);
		else
			strbuf_putc(out, *text);
	}
	strbuf_putc(out, '"');
}

enum { UNIT_LENGTH = sizeof "\\u0000" - 1 };

static bool read_unit(const char *text, uint32_t *out)
{
	char digits[5] = "";

	if (strncmp(text, "\\u", 2) != 0)
		return false;
	for (int i = 0; i < 4; i++) {
		if (!isxdigit((unsigned char)text[2 + i]))
			return false;
		digits[i] = text[2 + i];
	}
	*out = (uint32_t)strtoul(digits, NULL, 16);
	return true;
}

static const char *decode_escape(const char *text, struct strbuf *out)
{
	const char *escape = text[1] ? strchr(escapes, text[1]) : NULL;
	uint32_t unit, low;

	if (escape) {
		strbuf_putc(out, meanings[escape - escapes]);
		return text + 2;
	}
	if (!read_unit(text, &unit))
		return NULL;
	text += UNIT_LENGTH;
	if ((unit & 0xfc00) == 0xd800 && read_unit(text, &low) && (low & 0xfc00) == 0xdc00) {
		unit = 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff);
		text += UNIT_LENGTH;
	} else if ((unit & 0xf800) == 0xd800) {
		unit = 0xfffd; /* half of a surrogate pair */
	}
	if (unit)
		strbuf_put_utf8(out, unit);
	return text;
}

const char *unquote_first(const char *text, struct strbuf *out)
{
	if (*text++ != '"')
		return NULL;
	while (text && *text != '"') {
		if ((unsigned char)*text < ' ')
			return NULL;
		if (*text == '\\')
			text = decode_escape(text, out);
		else
			strbuf_putc(out, *text++);
	}
	return text ? text + 1 : NULL;
}

bool unquote(char *text)
{
	AUTO(strbuf) decoded = { 0 };
	const char *end = unquote_first(text, &decoded);
	bool whole = end && !*end;

	/* It fits: no escape is shorter than what it stands for. */
	if (whole)
		memcpy(text, strbuf_text(&decoded), decoded.length + 1);
	return whole;
}
