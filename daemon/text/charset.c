#include "text/charset.h"

#include <limits.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "text/font.h"
#include "text/unicode.h"

enum { RESERVED_NAMES = 54 }; /* the first rows of the table; add new ones after them */

/* clang-format off */
static const struct icon {
	char name[16];
	uint32_t character;
} icons[] = {
	{ "battery", U'🔋' }, { "bell", U'🔔' }, { "bolt", U'⚡' },
	{ "bulb", U'💡' }, { "car", U'🚗' }, { "check", U'✓' },
	{ "checked", U'☑' }, { "clock", U'🕒' }, { "cloud", U'☁' },
	{ "cross", U'✗' }, { "crossed", U'☒' }, { "door", U'🚪' },
	{ "down", U'↓' }, { "drop", U'💧' }, { "fire", U'🔥' },
	{ "fog", U'🌫' }, { "forward", U'⏩' }, { "frown", U'☹' },
	{ "heart", U'♥' }, { "home", U'🏠' }, { "hourglass", U'⌛' },
	{ "key", U'🔑' }, { "left", U'←' }, { "lock", U'🔒' },
	{ "mail", U'✉' }, { "moon", U'🌙' }, { "next", U'⏭' },
	{ "note", U'♪' }, { "pause", U'⏸' }, { "person", U'👤' },
	{ "phone", U'📞' }, { "play", U'▶' }, { "plug", U'🔌' },
	{ "previous", U'⏮' }, { "rain", U'🌧' }, { "record", U'⏺' },
	{ "rewind", U'⏪' }, { "right", U'→' }, { "smile", U'☺' },
	{ "snow", U'❄' }, { "speaker", U'🔊' }, { "star", U'★' },
	{ "stop", U'⏹' }, { "sun", U'☀' }, { "thermometer", U'🌡' },
	{ "trash", U'🗑' }, { "umbrella", U'☂' }, { "unchecked", U'☐' },
	{ "unlock", U'🔓' }, { "up", U'↑' }, { "warning", U'⚠' },
	{ "wifi", U'📶' }, { "wind", U'💨' }, { "window", U'🪟' },

	{ "blinds", U'▤' }, { "calendar", U'📅' }, { "chip", U'▣' },
	{ "disk", U'💾' }, { "fan", U'🌀' }, { "garage", U'🅿' },
	{ "gauge", U'🧭' }, { "leaf", U'🌿' }, { "money", U'💰' },
	{ "network", U'🖧' }, { "radiator", U'♨' }, { "run", U'🏃' },
	{ "shield", U'🛡' }, { "switch", U'⏻' }, { "tv", U'📺' },

	/* Home Assistant's weather conditions */
	{ "clear-night", U'🌙' }, { "cloudy", U'☁' }, { "exceptional", U'⚠' },
	{ "hail", U'🧊' }, { "lightning", U'🌩' }, { "lightning-rainy", U'⛈' },
	{ "partlycloudy", U'⛅' }, { "pouring", U'⛆' }, { "rainy", U'🌧' },
	{ "snowy", U'🌨' }, { "snowy-rainy", U'⛇' }, { "sunny", U'☀' },
	{ "windy", U'💨' }, { "windy-variant", U'🌬' },

	/* Its device classes */
	{ "aqi", U'🌿' }, { "carbon_dioxide", U'🌿' }, { "carbon_monoxide", U'⚠' },
	{ "cold", U'❄' }, { "connectivity", U'🖧' }, { "current", U'⚡' },
	{ "date", U'📅' }, { "duration", U'⌛' }, { "energy", U'⚡' },
	{ "garage_door", U'🅿' }, { "gas", U'🔥' }, { "heat", U'🔥' },
	{ "humidity", U'💧' }, { "illuminance", U'☀' }, { "light", U'💡' },
	{ "moisture", U'💧' }, { "monetary", U'💰' }, { "motion", U'🏃' },
	{ "occupancy", U'👤' }, { "opening", U'🚪' }, { "outlet", U'🔌' },
	{ "pm25", U'🌫' }, { "power", U'⚡' }, { "precipitation", U'🌧' },
	{ "presence", U'🏠' }, { "pressure", U'🧭' }, { "problem", U'⚠' },
	{ "safety", U'🛡' }, { "signal_strength", U'📶' }, { "smoke", U'🔥' },
	{ "sound", U'🔊' }, { "speed", U'🧭' }, { "temperature", U'🌡' },
	{ "timestamp", U'🕒' }, { "voltage", U'⚡' }, { "water", U'💧' },
	{ "wind_speed", U'💨' },
};
/* clang-format on */

static const char blanks[] = " \t\r\n";

static bool parse_row(const char *word, size_t length, int number, uint8_t *out,
		      struct error *error)
{
	if (strspn(word, ".#") < length)
		return refuse(error,
			      "pixel row %d has something other than \".\" and \"#\"; "
			      "write \"#\" for a dot and \".\" for none, as in .###.",
			      number);
	if (length != GLYPH_WIDTH)
		return refuse(error, "pixel row %d is %zu wide; write five pixels, as in .###.",
			      number, length);
	for (size_t x = 0; x < length; x++)
		*out = (uint8_t)(*out << 1 | (word[x] == '#'));
	return true;
}

bool glyph_parse(const char *pixels, struct glyph *out, struct error *error)
{
	struct glyph glyph = { 0 };
	int count = 0;

	for (pixels += strspn(pixels, blanks); *pixels; pixels += strspn(pixels, blanks)) {
		size_t length = strcspn(pixels, blanks);

		if (count == GLYPH_HEIGHT)
			return refuse(error, "there is more after the eighth pixel row; "
					     "write seven or eight rows and nothing else");
		if (!parse_row(pixels, length, count + 1, &glyph.rows[count], error))
			return false;
		pixels += length;
		count++;
	}
	if (count < GLYPH_HEIGHT - 1)
		return refuse(error,
			      "too few pixel rows (%d); write seven or eight, with spaces between",
			      count);
	*out = glyph;
	return true;
}

uint32_t charset_icon(const struct charset *charset, const char *name)
{
	for (size_t i = 0; i < charset->glyph_count && i < MAX_USER_GLYPHS; i++)
		if (strcmp(charset->glyphs[i].name, name) == 0)
			return FIRST_USER_GLYPH + (uint32_t)i;
	for (size_t i = 0; i < ARRAY_LEN(icons); i++)
		if (strcmp(icons[i].name, name) == 0)
			return icons[i].character;
	return 0;
}

const struct glyph *charset_user_glyph(const struct charset *charset, uint32_t character)
{
	if (character < FIRST_USER_GLYPH || character - FIRST_USER_GLYPH >= charset->glyph_count)
		return NULL;
	return &charset->glyphs[character - FIRST_USER_GLYPH].glyph;
}

const struct picture *charset_picture(const struct charset *charset, uint32_t character)
{
	return charset_user_glyph(charset, character)
		       ? charset->glyphs[character - FIRST_USER_GLYPH].picture
		       : NULL;
}

bool charset_is_reserved_name(const char *name)
{
	for (size_t i = 0; i < RESERVED_NAMES; i++)
		if (strcmp(icons[i].name, name) == 0)
			return true;
	return false;
}

const char *charset_icon_name(const struct charset *charset, size_t index)
{
	if (index < charset->glyph_count)
		return charset->glyphs[index].name;
	index -= charset->glyph_count;
	return index < ARRAY_LEN(icons) ? icons[index].name : NULL;
}

enum { WHOLE_ROW = (1 << GLYPH_WIDTH) - 1 };

struct glyph glyph_bar(int width, int height)
{
	struct glyph bar = { 0 };
	int row = width >= GLYPH_WIDTH ? WHOLE_ROW : WHOLE_ROW & ~(WHOLE_ROW >> width);

	for (int y = 0; y < height && y < GLYPH_HEIGHT; y++)
		bar.rows[GLYPH_HEIGHT - 1 - y] = (uint8_t)row;
	return bar;
}

static uint64_t dots(const struct glyph *shape)
{
	uint64_t all;

	memcpy(&all, shape->rows, sizeof(all));
	return all;
}

bool glyph_equal(const struct glyph *a, const struct glyph *b)
{
	return dots(a) == dots(b);
}

int glyph_distance(const struct glyph *a, const struct glyph *b)
{
	return __builtin_popcountll(dots(a) ^ dots(b));
}

bool glyph_covers(const struct glyph *outer, const struct glyph *inner)
{
	return (dots(inner) & ~dots(outer)) == 0;
}

uint32_t glyph_nearest_block(const struct glyph *shape)
{
	/* The first of equals wins. Five dots across cannot tell all the eighths apart. */
	static const uint32_t blocks[] = U"█▀▔▁▂▃▄▅▆▇▎▍▌▊▐▕▖▗▘▝▙▛▜▟▚▞░▒▓";
	uint32_t nearest = ' ';
	int least = dots(shape) ? INT_MAX : 0;

	for (const uint32_t *block = blocks; *block && least > 0; block++) {
		struct glyph picture;

		if (font_glyph(*block, &picture) && glyph_distance(shape, &picture) < least) {
			least = glyph_distance(shape, &picture);
			nearest = *block;
		}
	}
	return nearest;
}
