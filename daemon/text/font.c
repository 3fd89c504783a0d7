#include "text/font.h"

#include <stdlib.h>

#include "proto/base/alloc.h"
#include "text/unicode.h"

/* The build makes these rows from glyphs/, sorted by character. */
static const struct font_entry characters[] = {
#include "characters.inc"
};
static const struct font_entry accents[] = {
#include "accents.inc"
};
static const struct font_entry short_letters[] = {
#include "short_letters.inc"
};

static const uint32_t aliases[] =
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

uint32_t font_alias(uint32_t character)
{
	if (character >= U'🕐' && character <= U'🕧')
		return U'🕒';

	uint32_t alias = unicode_partner(aliases, character);

	return alias ? alias : character;
}

const struct glyph *font_find(const struct font_entry *table, size_t count, uint32_t character)
{
	const struct font_entry *found =
		bsearch(&character, table, count, sizeof(*table), unicode_compare);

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

	uint32_t letter = font_alias(parts[0]);
	const struct glyph *accent = font_find(accents, ARRAY_LEN(accents), parts[1]);

	return accent &&
	       (add_accent(font_find(characters, ARRAY_LEN(characters), letter), accent, out) ||
		add_accent(font_find(short_letters, ARRAY_LEN(short_letters), letter), accent,
			   out));
}

bool font_glyph(uint32_t character, struct glyph *out)
{
	const struct glyph *drawn = font_find(characters, ARRAY_LEN(characters), character);

	/* The search for an alias is slower, and so comes second. */
	if (!drawn) {
		character = font_alias(character);
		drawn = font_find(characters, ARRAY_LEN(characters), character);
	}
	if (!drawn)
		return compose(character, out);
	*out = *drawn;
	return true;
}
