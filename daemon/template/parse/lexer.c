/* Splits the inside of a tag into tokens. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/strbuf.h"
#include "template/number.h"
#include "template/parse/parser.h"
#include "text/text.h"

/* Letters beyond ASCII count, so that `t.Küche` works as it does in Jinja. */
static size_t word_length(const char *text)
{
	size_t length = 0;

	for (;;) {
		int32_t character;
		utf8proc_ssize_t size =
			utf8proc_iterate((const uint8_t *)text + length, -1, &character);
		utf8proc_category_t category = utf8proc_category(character);
		bool is_letter_or_digit =
			category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_ND;

		if (size <= 0 || (!is_letter_or_digit && character != '_'))
			return length;
		length += (size_t)size;
	}
}

static size_t symbol_length(const char *text)
{
	static const char symbols[][4] = { "-}}", "}}", "-%}", "+%}", "%}", "//", "**",
					   "==",  "!=", "<=",  ">=",  "&&", "||" };
	size_t length = 1;

	for (size_t i = 0; i < ARRAY_LEN(symbols); i++)
		if (has_prefix(text, symbols[i]))
			return strlen(symbols[i]);
	while (((unsigned char)text[length] & 0xc0) == 0x80)
		length++;
	return length;
}

static struct token string_at(const char *start)
{
	size_t length = 1;

	while (start[length] && start[length] != *start)
		length += start[length] == '\\' && start[length + 1] ? 2 : 1;
	if (!start[length])
		return (struct token){ TOKEN_OPEN_STRING, start, length };
	return (struct token){ TOKEN_STRING, start, length + 1 };
}

/* No-break spaces count, as in Jinja: text copied from a web page has them. */
static const char *skip_spaces(const char *text)
{
	for (;; text += 2) {
		text += strspn(text, " \t\r\n");
		if (strncmp(text, "\xc2\xa0", 2) != 0)
			return text;
	}
}

struct token token_first(const char *text)
{
	const char *start = skip_spaces(text);

	if (!*start)
		return (struct token){ TOKEN_END, start, 0 };
	if (*start == '\'' || *start == '"')
		return string_at(start);
	if (strncasecmp(start, "0x", 2) == 0 && isxdigit((unsigned char)start[2]))
		return (struct token){ TOKEN_NUMBER, start,
				       2 + strspn(start + 2, "0123456789abcdefABCDEF") };
	if (isdigit((unsigned char)*start))
		return (struct token){ TOKEN_NUMBER, start, number_length(start) };

	size_t length = word_length(start);

	if (length)
		return (struct token){ TOKEN_WORD, start, length };
	return (struct token){ TOKEN_SYMBOL, start, symbol_length(start) };
}

struct token token_after(struct token token)
{
	struct token next = token_first(token.start + token.length);

	/* `a.0.1` has two indexes, not a fraction. */
	if (next.kind == TOKEN_NUMBER && token_is(token, "."))
		next.length = strspn(next.start, "0123456789");
	return next;
}

bool token_is(struct token token, const char *spelling)
{
	return token.length == strlen(spelling) &&
	       strncasecmp(token.start, spelling, token.length) == 0;
}

bool token_is_among(struct token token, const char *spellings)
{
	for (size_t length; *spellings; spellings += length + (spellings[length] == ' ')) {
		length = strcspn(spellings, " ");
		if (length == token.length && strncasecmp(token.start, spellings, length) == 0)
			return true;
	}
	return false;
}

/* Decodes what follows a backslash, and returns how many bytes that took. */
static size_t decode_escape(const char *escape, struct strbuf *out)
{
	static const char letters[] = "ntr\\'\"", meanings[] = "\n\t\r\\'\"";
	const char *simple = strchr(letters, *escape);
	size_t digits = *escape == 'x' ? 2 : *escape == 'u' ? 4 : *escape == 'U' ? 8 : 0;
	char hex[9] = { 0 };

	if (simple) {
		strbuf_putc(out, meanings[simple - letters]);
		return 1;
	}
	for (size_t i = 0; i < digits && isxdigit((unsigned char)escape[1 + i]); i++)
		hex[i] = escape[1 + i];

	unsigned long character = strtoul(hex, NULL, 16);

	if (!digits || strlen(hex) < digits || character > 0x10ffff ||
	    !utf8proc_codepoint_valid((int32_t)character)) {
		strbuf_putc(out, '\\');
		return 0;
	}
	strbuf_put_utf8(out, (uint32_t)character);
	return 1 + digits;
}

char *token_text(struct token token)
{
	AUTO(strbuf) decoded = { 0 };

	if (token.kind != TOKEN_STRING)
		return text_clean(token.start, token.length);
	for (size_t i = 1; i < token.length - 1; i++) {
		if (token.start[i] == '\\')
			i += decode_escape(token.start + i + 1, &decoded);
		else
			strbuf_putc(&decoded, token.start[i]);
	}
	return text_clean(strbuf_text(&decoded), decoded.length);
}
