/* From untrusted bytes, in whatever encoding, to valid UTF-8 and on to clean text. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "proto/base/words.h"
#include "text/text.h"
#include "text/unicode.h"

enum byte_order { NOT_UTF16, LOW_BYTE_FIRST, HIGH_BYTE_FIRST };

static uint32_t from_windows_1252(uint8_t byte)
{
	/* Only 0x80 to 0x9f differ from Latin-1. The five unassigned ones stay control codes. */
	static const uint16_t upper[] = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

	return byte >= 0x80 && byte <= 0x9f ? upper[byte - 0x80] : byte;
}

size_t unicode_read(const char *bytes, size_t available, uint32_t *out)
{
	size_t length = utf8_sequence_length(bytes, available);

	if (length <= 1) {
		*out = from_windows_1252((uint8_t)bytes[0]);
		return 1;
	}
	*out = (uint8_t)bytes[0] & (0x7fU >> length);
	for (size_t i = 1; i < length; i++)
		*out = *out << 6 | ((uint8_t)bytes[i] & 0x3fU);
	return length;
}

char *text_to_utf8(const char *bytes, size_t length)
{
	struct strbuf out = { 0 };
	size_t copied = 0;

	for (size_t at = 0; at < length;) {
		uint8_t byte = (uint8_t)bytes[at];
		size_t valid =
			byte < 0x80 ? byte != 0 : utf8_sequence_length(bytes + at, length - at);

		if (valid) {
			at += valid;
			continue;
		}
		strbuf_add(&out, bytes + copied, at - copied);
		if (byte)
			strbuf_put_utf8(&out, from_windows_1252(byte));
		copied = ++at;
	}
	if (copied < length)
		strbuf_add(&out, bytes + copied, length - copied);
	return strbuf_take(&out);
}

/* Without a mark, UTF-16 shows by the zero half of each ASCII character. A stray zero in other
 * text is too rare to count, and padding has zeros on both sides. */
static enum byte_order guess_byte_order(const uint8_t *bytes, size_t length)
{
	size_t low_first = 0, high_first = 0;

	if (length >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe)
		return LOW_BYTE_FIRST;
	if (length >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff)
		return HIGH_BYTE_FIRST;
	for (size_t at = 0; at + 1 < length; at += 2) {
		low_first += bytes[at] && !bytes[at + 1];
		high_first += !bytes[at] && bytes[at + 1];
	}

	size_t enough = 2 + length / 16;

	if (low_first >= high_first + enough)
		return LOW_BYTE_FIRST;
	return high_first >= low_first + enough ? HIGH_BYTE_FIRST : NOT_UTF16;
}

static uint32_t utf16_unit(const uint8_t *bytes, size_t available, enum byte_order order)
{
	if (available < 2) /* such as a newline that a shell appended */
		return available ? bytes[0] : 0;
	return order == LOW_BYTE_FIRST ? bytes[0] + 256U * bytes[1] : bytes[1] + 256U * bytes[0];
}

static char *from_utf16(const uint8_t *bytes, size_t length, enum byte_order order)
{
	enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_BITS = 10 };
	struct strbuf out = { 0 };

	for (size_t at = 0; at < length; at += 2) {
		uint32_t unit = utf16_unit(bytes + at, length - at, order);
		uint32_t next =
			at + 2 < length ? utf16_unit(bytes + at + 2, length - at - 2, order) : 0;
		uint32_t high = unit - HIGH_SURROGATE, low = next - LOW_SURROGATE;

		if (high >> SURROGATE_BITS == 0 && low >> SURROGATE_BITS == 0) {
			strbuf_put_utf8(&out, 0x10000 + (high << SURROGATE_BITS | low));
			at += 2;
		} else if (unit >= HIGH_SURROGATE && unit <= 0xdfff) {
			strbuf_put_utf8(&out, REPLACEMENT_CHARACTER);
		} else if (unit) {
			strbuf_put_utf8(&out, unit);
		}
	}
	return strbuf_take(&out);
}

char *text_from_file(const char *bytes, size_t length)
{
	enum byte_order order = guess_byte_order((const uint8_t *)bytes, length);
	char *text = order == NOT_UTF16 ? text_to_utf8(bytes, length)
					: from_utf16((const uint8_t *)bytes, length, order);
	const char *from = text;
	char *to = text;

	while (utf8_mark_length(from))
		from += utf8_mark_length(from);
	for (; *from; from++) {
		if (*from != '\r')
			*to++ = *from;
		else if (from[1] != '\n')
			*to++ = '\n';
	}
	*to = '\0';
	return text;
}

enum {
	ESCAPE = 0x1b,
	ZERO_WIDTH_JOINER = 0x200d,
	/* Sorting combining marks is quadratic, so those past this many in a row are dropped. It is
	 * the bound of Unicode's stream-safe format, which no language needs to exceed. */
	MAX_STACKED_MARKS = 30,
};

/* Text in NFD, as it grows. */
struct decomposed {
	uint32_t *points;
	size_t count, room;
	size_t stacked_marks; /* at the end */
	bool after_joiner;
};

static bool is_plain_ascii(const char *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		uint8_t byte = (uint8_t)bytes[i];

		if ((byte < ' ' || byte > '~') && byte != '\t' && byte != '\n')
			return false;
	}
	return true;
}

static const char *skip_range(const char *at, const char *end, uint8_t low, uint8_t high)
{
	while (at < end && (uint8_t)*at >= low && (uint8_t)*at <= high)
		at++;
	return at;
}

/* Takes what follows an ESC, and returns the end of the sequence. Any control character ends it,
 * so an unfinished one cannot swallow more than its line. */
static const char *skip_escape(const char *at, const char *end)
{
	if (at == end)
		return at;
	/* A string, such as a window title or a link. Its terminator is dropped in its own turn. */
	if (*at && strchr("]PX^_", *at))
		return skip_range(at + 1, end, ' ', 0xff);
	at = *at == '[' ? skip_range(at + 1, end, ' ', '?') : skip_range(at, end, ' ', '/');
	return at < end && *at >= '0' && *at <= '~' ? at + 1 : at;
}

static bool is_line_break(uint32_t character)
{
	return (character >= '\n' && character <= '\r') || character == 0x85 ||
	       character == 0x2028 || character == 0x2029;
}

static bool is_invisible(uint32_t character)
{
	const utf8proc_property_t *property = unicode_property(character);

	return property->category == UTF8PROC_CATEGORY_CC ||
	       property->category == UTF8PROC_CATEGORY_CF || property->ignorable;
}

static int combining_class(uint32_t character)
{
	return unicode_property(character)->combining_class;
}

/* Appends a code point, or sorts it in among the marks at the end. */
static void add_point(struct decomposed *text, uint32_t point)
{
	int class = combining_class(point);
	size_t at = text->count;

	text->stacked_marks = class ? text->stacked_marks + 1 : 0;
	if (text->stacked_marks > MAX_STACKED_MARKS)
		return;
	if (text->count == text->room) {
		text->room = 2 * text->room + 64;
		text->points = xreallocarray(text->points, text->room, sizeof(*text->points));
	}
	for (; class && at > 0 && combining_class(text->points[at - 1]) > class; at--)
		text->points[at] = text->points[at - 1];
	text->points[at] = point;
	text->count++;
}

/* A joiner stays only where it may make one emoji of two. */
static bool joins_emoji(const struct decomposed *text, uint32_t next)
{
	return text->after_joiner && text->count > 0 && text->points[text->count - 1] > 0x7f &&
	       unicode_property(next)->boundclass == UTF8PROC_BOUNDCLASS_EXTENDED_PICTOGRAPHIC;
}

static void add_character(struct decomposed *text, uint32_t character)
{
	uint32_t parts[MAX_DECOMPOSITION];
	size_t count = unicode_decompose(character, CANONICAL, parts);

	if (joins_emoji(text, character))
		add_point(text, ZERO_WIDTH_JOINER);
	text->after_joiner = false;
	for (size_t i = 0; i < count; i++)
		add_point(text, parts[i]);
}

static void add_visible_text(struct decomposed *text, const char *at, const char *end)
{
	while (at < end) {
		uint32_t character;

		at += unicode_read(at, (size_t)(end - at), &character);
		if (character == '\r' && at < end && *at == '\n')
			continue;
		if (character == ESCAPE)
			at = skip_escape(at, end);
		else if (character == ZERO_WIDTH_JOINER)
			text->after_joiner = true;
		else if (is_line_break(character))
			add_character(text, '\n');
		else if (character >= FIRST_USER_GLYPH)
			add_character(text, REPLACEMENT_CHARACTER);
		else if (character == '\t' || !is_invisible(character))
			add_character(text, character);
	}
}

char *text_clean(const char *bytes, size_t length)
{
	if (is_plain_ascii(bytes, length))
		return length ? xstrndup(bytes, length) : xstrdup("");

	struct decomposed text = { 0 };
	struct strbuf out = { 0 };

	add_visible_text(&text, bytes, bytes + length);

	utf8proc_ssize_t count =
		utf8proc_normalize_utf32((int32_t *)text.points, (utf8proc_ssize_t)text.count,
					 UTF8PROC_COMPOSE | UTF8PROC_STABLE);

	for (utf8proc_ssize_t i = 0; text.points && i < count; i++)
		strbuf_put_utf8(&out, text.points[i]);
	free(text.points);
	return strbuf_take(&out);
}

size_t text_bytes_within(const char *text, size_t max_bytes)
{
	size_t length = strnlen(text, max_bytes);

	while (length && ((unsigned char)text[length] & 0xc0) == 0x80)
		length--;
	return length;
}
