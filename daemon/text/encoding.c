/* From bytes in whatever encoding to valid UTF-8. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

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
