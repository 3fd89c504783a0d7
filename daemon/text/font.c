#include "text/font.h"

#include <stdlib.h>

#include "proto/base/alloc.h"
#include "text/unicode.h"

struct picture {
	uint32_t character;
	struct glyph glyph;
};

struct large_picture {
	uint32_t character;
	struct large_glyph glyph;
};

/* The build makes these rows from glyphs/, sorted by character. */
static const struct picture characters[] = {
#include "characters.inc"
};
static const struct picture accents[] = {
#include "accents.inc"
};
static const struct picture short_letters[] = {
#include "short_letters.inc"
};
static const struct picture descenders[] = {
#include "descenders.inc"
};
static const struct large_picture large_icons[] = {
#include "large_icons.inc"
};
static const struct large_picture large_characters[] = {
#include "large_characters.inc"
};

static const uint32_t twins[] =
	/* Latin */
	U"ĐÐ ĸк "
	/* Greek */
	U"ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΠП ΡP ΤT ΥY ΧX ΪÏ ΫŸ κк νv οo όó ϊï µμ \u2126Ω ∑Σ ∆Δ "
	/* Cyrillic */
	U"АA ВB ГΓ ЕE КK МM НH ОO РP СC ТT ФΦ ХX ЅS ІI ЈJ ЀÈ ЁË ЇÏ "
	U"аa еe оo рp сc уy хx ѕs іi јj ѐè ёë їï ћħ "
	/* Symbols */
	U"‐- ‑- −- ∙· ⋅· ▮█ ►▶ ⏵▶ ◄◀ ⏴◀ ⏶▲ ⏷▼ "
	U"⏺● ⚫● ⏹■ ⬛■ ⚪○ ⬜□ ↵↲ ⏎↲ ⬆↑ ⬇↓ ⬅← ➡→ "
	U"⇈⏫ "
	U"⇊⏬ "
	/* Emoji that mean the same as an icon */
	U"❤♥ 💙♥ 💚♥ 💛♥ 💜♥ 🧡♥ 🖤♥ 🤍♡ 🎵♪ "
	U"🎶♬ ♫♬ ✔✓ ✅✓ ✘✗ ✕✗ ✖✗ ❌✗ ⭐★ "
	U"🛎🔔 🏡🏠 💦💧 🌞☀ 🔆☀ ☼☀ 🌜🌙 🌛🌙 ☾🌙 "
	U"🌥⛅ 🌤⛅ 🌦🌧 ☔☂ ⛈⚡ 🌩⚡ 🌨❄ ❅❄ ❆❄ "
	U"🌬💨 🔐🔒 🗝🔑 🛜📶 ⏰🕒 ⏱🕒 ⏲🕒 ⌚🕒 ⏳⌛ "
	U"🚨⚠ 📧✉ 📨✉ 📩✉ 📬✉ 📫✉ 🚘🚗 🚙🚗 🧍👤 "
	U"🚶👤 🧑👤 ☎📞 🔉🔊 😀☺ 🙂☺ 😊☺ 🙁☹ ";

uint32_t font_twin(uint32_t character)
{
	if (character >= U'🕐' && character <= U'🕧')
		return U'🕒';

	uint32_t twin = unicode_partner(twins, character);

	return twin ? twin : character;
}

static int compare(uint32_t a, uint32_t b)
{
	return (a > b) - (a < b);
}

static int compare_to_picture(const void *key, const void *picture)
{
	return compare(*(const uint32_t *)key, ((const struct picture *)picture)->character);
}

static int compare_to_large(const void *key, const void *picture)
{
	return compare(*(const uint32_t *)key, ((const struct large_picture *)picture)->character);
}

static const struct glyph *find(const struct picture *table, size_t count, uint32_t character)
{
	const struct picture *found =
		bsearch(&character, table, count, sizeof(*table), compare_to_picture);

	return found ? &found->glyph : NULL;
}

/* Fails if the letter reaches into a row that the accent needs. */
static bool add_accent(const struct glyph *letter, const struct glyph *accent, struct glyph *out)
{
	struct glyph both;

	if (!letter)
		return false;
	for (int y = 0; y < GLYPH_HEIGHT; y++) {
		if (letter->rows[y] && accent->rows[y])
			return false;
		both.rows[y] = letter->rows[y] | accent->rows[y];
	}
	*out = both;
	return true;
}

static bool compose(uint32_t character, struct glyph *out)
{
	uint32_t parts[MAX_DECOMPOSITION];

	if (unicode_decompose(character, CANONICAL, parts) != 2)
		return false;

	uint32_t letter = font_twin(parts[0]);
	const struct glyph *accent = find(accents, ARRAY_LEN(accents), parts[1]);

	return accent &&
	       (add_accent(find(characters, ARRAY_LEN(characters), letter), accent, out) ||
		add_accent(find(short_letters, ARRAY_LEN(short_letters), letter), accent, out));
}

bool font_glyph(uint32_t character, struct glyph *out)
{
	const struct glyph *drawn = find(characters, ARRAY_LEN(characters), character);

	/* The search for a twin is slower, and so comes second. */
	if (!drawn) {
		character = font_twin(character);
		drawn = find(characters, ARRAY_LEN(characters), character);
	}
	if (!drawn)
		return compose(character, out);
	*out = *drawn;
	return true;
}

bool font_small_glyph(uint32_t character, struct glyph *out)
{
	const struct glyph *descending = find(descenders, ARRAY_LEN(descenders),
					      character < 0x80 ? character : font_twin(character));

	if (descending)
		*out = *descending;
	return descending || font_glyph(character, out);
}

static const struct large_glyph *find_large(const struct large_picture *table, size_t count,
					    uint32_t character)
{
	const struct large_picture *found =
		bsearch(&character, table, count, sizeof(*table), compare_to_large);

	return found ? &found->glyph : NULL;
}

bool font_large_glyph(uint32_t character, struct large_glyph *out)
{
	const struct large_glyph *letter =
		find_large(large_characters, ARRAY_LEN(large_characters), character);
	const struct large_glyph *icon =
		letter ? NULL
		       : find_large(large_icons, ARRAY_LEN(large_icons), font_twin(character));

	*out = letter ? *letter : (struct large_glyph){ 0 };
	for (int y = 0; icon && y < LARGE_CAPITAL_HEIGHT; y++)
		out->rows[LARGE_CAPITAL_TOP + y] = (uint8_t)(icon->rows[y] << 1);
	return letter || icon;
}
