/* Filters between plain text and JSON or HTML. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "text/text.h"

enum { FIRST_LATIN_1 = 0xa0, MAX_ENTITY_BYTES = 12, STEPS_PER_ENTITY = 8 };

static struct value filter_from_json(const struct call *call)
{
	/* A payload is read as JSON already. */
	if (!call->input.text)
		return call->input;
	return value_from_json(call->run, call->input.text);
}

static struct value filter_to_json(const struct call *call)
{
	json_auto_t *json = value_to_json(call->run, &call->input);
	size_t flags = JSON_ENCODE_ANY | JSON_REAL_PRECISION(15) |
		       (call_flag(call, 0) ? JSON_ENSURE_ASCII : 0) |
		       (call_flag(call, 1) ? JSON_INDENT(2) : JSON_COMPACT) |
		       (call_flag(call, 2) ? JSON_SORT_KEYS : 0);
	char *text = json_dumps(json, flags);
	struct strbuf out = { .data = text, .length = text ? strlen(text) : 0 };

	return text ? value_take_text(call->run, &out) : MISSING;
}

static struct value filter_escape(const struct call *call)
{
	static const char signs[] = "&<>'\"";
	static const char entities[][6] = { "&amp;", "&lt;", "&gt;", "&#39;", "&#34;" };
	struct strbuf out = { 0 };

	for (const char *at = print_plain(call->run, &call->input);
	     *at && out.length <= call->run->max_text; at++) {
		const char *sign = strchr(signs, *at);

		if (sign)
			strbuf_puts(&out, entities[sign - signs]);
		else
			strbuf_putc(&out, *at);
	}
	return value_take_text(call->run, &out);
}

/* The index of the name among words, which have a space on each side; -1 if not found. */
static int word_index(const char *words, const char *name)
{
	AUTO_FREE char *spaced = xasprintf(" %s ", name);
	const char *found = strstr(words, spaced);
	int index = 0;

	if (!found)
		return -1;
	for (; words < found; words++)
		index += *words == ' ';
	return index;
}

/* All of Latin-1, and what else feeds and titles use; 0 for any other. */
static uint32_t named_character(const char *name)
{
	static const char latin_1[] =
		" nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr"
		" deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12"
		" frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute"
		" Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml"
		" times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc"
		" atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml"
		" eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml"
		" yacute thorn yuml ";
	static const char names[] =
		" amp lt gt quot apos ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo lsaquo rsaquo"
		" hellip bull euro trade permil minus larr uarr rarr darr le ge ne hearts OElig"
		" oelig Scaron scaron Zcaron zcaron Yuml Omega mu pi ensp emsp thinsp ";
	static const uint32_t characters[] = U"&<>\"'–—‘’‚“”„‹›…•€™‰−←↑→↓≤≥≠♥ŒœŠšŽžŸΩμπ   ";
	int index = word_index(latin_1, name);

	if (index >= 0)
		return FIRST_LATIN_1 + (uint32_t)index;
	index = word_index(names, name);
	return index < 0 ? 0 : characters[index];
}

static uint32_t numbered_character(const char *digits)
{
	bool is_hex = *digits == 'x' || *digits == 'X';
	char *end;
	unsigned long long number = strtoull(digits + is_hex, &end, is_hex ? 16 : 10);

	if (*end || end == digits + is_hex)
		return 0;
	return !number || number > 0x10ffff || (number >= 0xd800 && number < 0xe000)
		       ? 0xfffd
		       : (uint32_t)number;
}

/* Takes what follows an "&", and returns how much of it was an entity. */
static size_t put_entity(const char *text, struct strbuf *out)
{
	char name[MAX_ENTITY_BYTES] = { 0 };
	size_t length = 0;

	for (; length + 1 < sizeof name && text[length] > ' ' && text[length] != ';'; length++)
		name[length] = text[length];

	uint32_t character = text[length] != ';' ? 0
			     : *name == '#'	 ? numbered_character(name + 1)
						 : named_character(name);

	/* HTML reads these as Windows-1252, as text_clean() does with such a byte. */
	if (character >= 0x80 && character < FIRST_LATIN_1)
		strbuf_putc(out, (char)character);
	else
		strbuf_put_utf8(out, character ? character : '&');
	return character ? length + 1 : 0;
}

static struct value filter_unescape(const struct call *call)
{
	const char *text = print_plain(call->run, &call->input);
	AUTO(strbuf) raw = { 0 };
	struct strbuf out = { 0 };

	while (*text && raw.length <= 2 * call->run->max_text) {
		char byte = *text++;

		if (byte == '&' && run_spend(call->run, STEPS_PER_ENTITY))
			text += put_entity(text, &raw);
		else
			strbuf_putc(&raw, byte);
	}
	run_spend(call->run, raw.length / 4);
	strbuf_puts(&out, run_own(call->run, text_clean(strbuf_text(&raw), raw.length)));

	struct value value = value_take_text(call->run, &out);

	return *text ? MISSING : value;
}

static const struct filter rows[] = {
	{ "from_json", "default", 0, AS_FILTER, HAS_DEFAULT, 0, filter_from_json },
	{ "to_json", "ensure_ascii, pretty_print, sort_keys", 0, AS_FILTER, 0, 0, filter_to_json },
	{ "tojson", "", 0, AS_FILTER, 0, 0, filter_to_json },
	{ "e", "", 0, AS_FILTER, 0, 0, filter_escape },
	{ "escape", "", 0, AS_FILTER, 0, 0, filter_escape },
	{ "unescape", "", 0, AS_FILTER, 0, 0, filter_unescape },
};

const struct filter_table markup_filters = { rows, ARRAY_LEN(rows) };
