/* What to show for a character that has no glyph, or gets no glyph slot. */
#include "proto/base/alloc.h"
#include "text/font.h"

/* The lists hold only what Unicode's decompositions do not already tell. */
static const uint32_t same_pairs[] =
	U"‘' ’' ‚, ‛' ′' ´' ʼ' “\" ”\" „\" ‟\" ″\" ‹< ›> ‒- –- —- ―- ⁄/ ∕/ ∗* ˆ^ ˚° "
	U"─- ━- ═= │| ┃| ║| ‖| ❓? ❔? ❗! ❕! ➕+ ➖- "
	U"‵` ∣| ∶: ∼~ ⁃- ⁎* ⟨< ⟩> 〈< 〉> ❮< ❯> ❛' ❜' ❝\" ❞\" ";

static const uint32_t close_pairs[] = U"ÐD ðd đd ĦH ħh ıi ĸk ĿL ŀl ŁL łl ŉn ŊN ŋn ØO øo ŦT ŧt ƒf "
				      U"ẞß ςσ ҐГ ґг ×x ˜~ ¦| •· ◦· ‣> º° ";

static const uint32_t rough_pairs[] =
	/* Latin */
	U"ÆA æa ŒO œo ĲY ĳy ÞP þp ƏE əe "
	/* Greek and Cyrillic, by shape where one is near and else by sound */
	U"ΓG ΔD ΛL ΞX ΦF ΨY βß γy δd ζz ηn ιi λl ξx ρp τt υu φf χx ψy ωw "
	U"Б6 ДD Ж* З3 ИU ЛL Пn УY ЦU Ч4 ШW ЩW Ъb ЫY Ьb Э3 ЮU ЯR ЂD ЄE ЉL ЊH Ћh ЏU "
	U"б6 гr дg иu лl пn цu шw щw ыy эe юu єe ђh љl џu "
	/* Signs */
	U"\\/ ~- €E £L ¥Y ₽P ₴S ₹R ₺L ₿B ¡! ¿? "
	U"«< »> §S ¶P ©C ®R ±+ ¬- ¯- …. ‰% †+ "
	U"≤< ≥> ≈= ≠# ℃C ℉F ↑^ ↓v ↗/ ↙/ ↖^ ↘v ↔- ↕| "
	U"↲< ⇐← ⇒→ ⇑↑ ⇓↓ ▲^ ▼v ▶> ◀< ⏩> ⏪< ⏭> "
	U"⏮< ⏫^ ⏬v ⏸\" ●* ○o ■# □o ◆* ★* ☆* ♥* "
	U"♡o ☐o ☑v ☒x ✓v ✗x ⚠! ☀* ❄* 🏠⌂ ⌂^ ";

/* In each string, the first character is a rough substitute for the others. */
static const uint32_t *const families[] = {
	U"←↜↞↢↤↩↫↼↽⇇⇚⇜⇠⇤⇦⇽⟵⟸⟻🔙👈",
	U"→↝↠↣↦↪↬↳⇀⇁⇉⇛⇝⇢⇥⇨⇾⟶⟹⟼🔜👉",
	U"→➔➙➛➜➝➞➟➠➢➣➤⮕",
	U"↑↟↥↾↿⇞⇡⇧⇪⤊⤒⤴🔝👆",
	U"↓↡↧↴⇂⇃⇟⇣⇩⤋⤓⤵👇",
	U"↔↭↹⇄⇆⇋⇌⇔⇿⟷⟺⬄⬌",
	U"↕↨⇅⇕⇳⇵⬍",
	U"↖⇖⬁⬉",
	U"↗⇗➚⬀⬈📈",
	U"↘⇘➘⬂⬊📉",
	U"↙⇙⬃⬋",
	U"▲△▴▵🔺🔼",
	U"▼▽▾▿🔻🔽",
	U"▶▷▸▹▻",
	U"◀◁◂◃◅",
	U"●◉⬤",
	U"○◌◎◯⭕∘",
	U"■▪◼◾",
	U"□▫▢◻◽",
	U"◆◇◈◊♦♢",
	U"★✦✧✩✪✭✮✯✰✱✲✳✴✶✷✸✹✨🌟",
	U"+✚✛✜",
	U"≈≃≅",
	U"≤≦⩽",
	U"≥≧⩾",
};

enum {
	FIRST_SQUARED_UNIT = U'㍱',
	LAST_SQUARED_UNIT = U'㏟',
	FIRST_BOX_DRAWING = 0x2500,
	LAST_BOX_DRAWING = 0x257f,
	/* Enough for the longest chain, such as ѓ, г, Г, G. */
	MAX_STEPS = 4,
};

/* ż as z, and Ａ or ² as A or 2; but not ½ as 1, which would be another number. */
static uint32_t undecorated(uint32_t character)
{
	uint32_t parts[MAX_DECOMPOSITION];
	size_t count = unicode_decompose(character, COMPATIBLE, parts);

	for (size_t i = 1; i < count; i++)
		if (!unicode_property(parts[i])->combining_class)
			return 0;

	bool only_an_accent = count > 1 && parts[0] == ' ';
	bool negated = count > 1 && parts[1] == 0x338; /* ∉ is not ∈ */

	return parts[0] == character || only_an_accent || negated ? 0 : parts[0];
}

static uint32_t listed(const uint32_t *pairs, uint32_t character)
{
	uint32_t partner = unicode_partner(pairs, character);

	return partner ? partner : unicode_partner(pairs, font_alias(character));
}

static uint32_t head_of_family(uint32_t character)
{
	for (size_t i = 0; i < ARRAY_LEN(families); i++)
		if (unicode_index(families[i] + 1, character) >= 0)
			return families[i][0];
	return 0;
}

static bool is_available(enum rom rom, uint32_t character)
{
	struct glyph unused;

	return rom == ROM_NONE ? font_glyph(character, &unused) : rom_code(rom, character);
}

/* Takes one step towards a plainer character, which is 0 if there is none. */
static struct lookalike plainer(enum rom rom, uint32_t character)
{
	uint32_t capital = (uint32_t)utf8proc_toupper((int32_t)character);
	uint32_t same = listed(same_pairs, character);
	uint32_t close = listed(close_pairs, character);
	uint32_t rough = listed(rough_pairs, character);

	if (unicode_property(character)->category == UTF8PROC_CATEGORY_ZS)
		same = ' ';
	if (same)
		return (struct lookalike){ same, LIKENESS_SAME };
	if (!close)
		close = undecorated(character);
	if (!close && capital != character && (is_available(rom, capital) || !rough))
		close = capital;
	if (close)
		return (struct lookalike){ close, LIKENESS_CLOSE };
	if (character >= FIRST_BOX_DRAWING && character <= LAST_BOX_DRAWING)
		rough = '+';
	return (struct lookalike){ rough ? rough : head_of_family(character), LIKENESS_ROUGH };
}

struct lookalike lookalike_for(enum rom rom, uint32_t character)
{
	enum likeness worst = LIKENESS_SAME;

	for (int steps = 0; character && steps < MAX_STEPS; steps++) {
		struct lookalike next = plainer(rom, character);

		character = next.character;
		if (next.likeness > worst)
			worst = next.likeness;
		if (is_available(rom, character))
			return (struct lookalike){ character, worst };
	}
	return (struct lookalike){ '?', LIKENESS_NONE };
}

static bool is_legible(uint32_t character)
{
	return is_available(ROM_NONE, character) ||
	       lookalike_for(ROM_NONE, character).likeness != LIKENESS_NONE;
}

size_t lookalike_spell(uint32_t character, uint32_t out[MAX_DECOMPOSITION])
{
	if (character < 0x80 || !unicode_property(character)->decomp_type)
		return 0;

	size_t count = unicode_decompose(character, COMPATIBLE, out);

	if (count < 2 || is_legible(character))
		return 0;
	for (size_t i = 0; i < count; i++)
		if (!is_legible(out[i]))
			return 0;

	uint32_t power = unicode_partner(U"2² 3³ ", out[count - 1]);

	if (power && character >= FIRST_SQUARED_UNIT && character <= LAST_SQUARED_UNIT)
		out[count - 1] = power;
	return count;
}
