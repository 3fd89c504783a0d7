/* The Unicode basics that the files of this layer share. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <utf8proc.h>

enum {
	REPLACEMENT_CHARACTER = 0xfffd,
	/* Plane 16, all private: the user's glyph N is this code point plus N. */
	FIRST_USER_GLYPH = 0x100000,
	MAX_USER_GLYPHS = 0xfffd,
	/* In the cell after a character that is two cells wide. */
	SECOND_HALF = FIRST_USER_GLYPH + MAX_USER_GLYPHS,
	/* U+FDFA has the longest. */
	MAX_DECOMPOSITION = 18,
};

/* Reads one code point, taking a byte that is not UTF-8 as Windows-1252. Returns the bytes used.
 * At least one must be available. */
size_t unicode_read(const char *bytes, size_t available, uint32_t *out);

enum decomposition {
	CANONICAL = UTF8PROC_DECOMPOSE,			  /* é is e and an accent */
	COMPATIBLE = UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT /* and also ² is 2 */
};

/* Returns how many parts there are, at least one. */
static inline size_t unicode_decompose(uint32_t character, enum decomposition how,
				       uint32_t parts[MAX_DECOMPOSITION])
{
	int unused_state = 0;
	utf8proc_ssize_t count =
		utf8proc_decompose_char((int32_t)character, (int32_t *)parts, MAX_DECOMPOSITION,
					(utf8proc_option_t)how, &unused_state);

	if (count >= 1 && count <= MAX_DECOMPOSITION)
		return (size_t)count;
	parts[0] = character;
	return 1;
}

static inline const utf8proc_property_t *unicode_property(uint32_t character)
{
	return utf8proc_get_property((int32_t)character);
}

static inline bool unicode_is_digit(uint32_t character)
{
	return character >= '0' && character <= '9';
}

/* Japanese kana, and their punctuation. */
static inline bool unicode_is_kana(uint32_t character)
{
	return character >= U'、' && character <= U'ー';
}

static inline bool unicode_is_block_element(uint32_t character)
{
	return character >= U'▀' && character <= U'▟';
}

static inline bool unicode_is_right_to_left(uint32_t character)
{
	int direction = character < U'\u0590' ? 0 : unicode_property(character)->bidi_class;

	return direction == UTF8PROC_BIDI_CLASS_R || direction == UTF8PROC_BIDI_CLASS_AL;
}

/* Whether terminals give it two cells. */
static inline bool unicode_is_wide(uint32_t character)
{
	return unicode_property(character)->charwidth == 2;
}

/* For bsearch(), in a table whose rows start with their character. */
static inline int unicode_compare(const void *character, const void *row)
{
	uint32_t wanted = *(const uint32_t *)character, found;

	memcpy(&found, row, sizeof found);
	return (wanted > found) - (wanted < found);
}

/* Where a character first comes in a U"" string, or -1. */
static inline int unicode_index(const uint32_t *string, uint32_t character)
{
	for (int i = 0; string[i]; i++)
		if (string[i] == character)
			return i;
	return -1;
}

/* Looks a character up in a U"" string of pairs, each followed by a space: U"äa öo ". Returns the
 * second of the pair that it starts, or 0. */
static inline uint32_t unicode_partner(const uint32_t *pairs, uint32_t character)
{
	for (; pairs[0]; pairs += 3)
		if (pairs[0] == character)
			return pairs[1];
	return 0;
}
