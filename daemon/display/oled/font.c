/* The two fonts of an OLED. The small one is the built-in font, with descenders. */
#include <stdlib.h>

#include "display/oled/internal.h"
#include "proto/base/alloc.h"
#include "text/font.h"

struct large_entry {
	uint32_t character;
	struct large_glyph glyph;
};

/* The build makes these rows from glyphs/, sorted by character. */
static const struct font_entry descenders[] = {
#include "descenders.inc"
};
static const struct large_entry large_icons[] = {
#include "large_icons.inc"
};
static const struct large_entry large_characters[] = {
#include "large_characters.inc"
};

bool oled_small_glyph(uint32_t character, struct glyph *out)
{
	const struct glyph *descending =
		font_find(descenders, ARRAY_LEN(descenders),
			  character < 0x80 ? character : font_alias(character));

	if (descending)
		*out = *descending;
	return descending || font_glyph(character, out);
}

static int compare_to_entry(const void *key, const void *entry)
{
	uint32_t wanted = *(const uint32_t *)key;
	uint32_t character = ((const struct large_entry *)entry)->character;

	return (wanted > character) - (wanted < character);
}

static const struct large_glyph *find_large(const struct large_entry *table, size_t count,
					    uint32_t character)
{
	const struct large_entry *found =
		bsearch(&character, table, count, sizeof(*table), compare_to_entry);

	return found ? &found->glyph : NULL;
}

bool oled_large_glyph(uint32_t character, struct large_glyph *out)
{
	const struct large_glyph *letter =
		find_large(large_characters, ARRAY_LEN(large_characters), character);
	const struct large_glyph *icon =
		letter ? NULL
		       : find_large(large_icons, ARRAY_LEN(large_icons), font_alias(character));

	*out = letter ? *letter : (struct large_glyph){ 0 };
	for (int y = 0; icon && y < LARGE_CAPITAL_HEIGHT; y++)
		out->rows[LARGE_CAPITAL_TOP + y] = (uint8_t)(icon->rows[y] << 1);
	return letter || icon;
}
