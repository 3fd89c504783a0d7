/* The character ROMs of the HD44780 and compatible controllers. */
#include "text/font.h"
#include "text/unicode.h"

/* By code, with a space for each that is blank, a glyph slot or of no use. */
static const uint32_t a00[256 + 1] = U"                "     /* 0x00 */
				     U"                "     /* 0x10 */
				     U" !\"#$%&'()*+,-./"    /* 0x20 */
				     U"0123456789:;<=>?"     /* 0x30 */
				     U"@ABCDEFGHIJKLMNO"     /* 0x40 */
				     U"PQRSTUVWXYZ[¥]^_"     /* 0x50 */
				     U"`abcdefghijklmno"     /* 0x60 */
				     U"pqrstuvwxyz{|}→←"     /* 0x70 */
				     U"                "     /* 0x80 */
				     U"                "     /* 0x90 */
				     U" ｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"     /* 0xa0 */
				     U"ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"     /* 0xb0 */
				     U"ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"     /* 0xc0 */
				     U"ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"     /* 0xd0 */
				     U"αäβεμσρ √  ˣ¢Ⱡñö"     /* 0xe0 */
				     U"  ϴ∞ΩüΣπ  千万円÷ █"; /* 0xf0 */

static const uint32_t a02[256 + 1] = U"                "		   /* 0x00 */
				     U"▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"		   /* 0x10 */
				     U" !\"#$%&'()*+,-./"		   /* 0x20 */
				     U"0123456789:;<=>?"		   /* 0x30 */
				     U"@ABCDEFGHIJKLMNO"		   /* 0x40 */
				     U"PQRSTUVWXYZ[\\]^_"		   /* 0x50 */
				     U"`abcdefghijklmno"		   /* 0x60 */
				     U"pqrstuvwxyz{|}~⌂"		   /* 0x70 */
				     U"БДЖЗИЙЛПУЦЧШЩЪЫЭ"		   /* 0x80 */
				     U"α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"		   /* 0x90 */
				     U"⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘" /* 0xa0 */
				     U"°±²³₧µ¶·ω¹º»¼½¾¿"		   /* 0xb0 */
				     U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"		   /* 0xc0 */
				     U"ÐÑÒÓÔÕÖ×ΦÙÚÛÜÝÞß"		   /* 0xd0 */
				     U"àáâãäåæçèéêëìíîï"		   /* 0xe0 */
				     U"ðñòóôõö÷øùúûüýþÿ";		   /* 0xf0 */

/* Characters that one picture of the ROM serves for as well. */
static const uint32_t a00_aliases[] = U"ßβ ﾟ° θϴ Θϴ ·･ ¤ˣ ";
static const uint32_t a02_aliases[] = U"μµ θΘ ϴΘ ØΦ ´‘ ‖⏸ ･· ";

static const struct table {
	const uint32_t *characters, *aliases;
	int last_code;
} tables[] = {
	[ROM_A00] = { a00, a00_aliases, 0xff },
	[ROM_A02] = { a02, a02_aliases, 0xff },
	/* Only its ASCII and katakana are known to be those of A00. */
	[ROM_ST7032] = { a00, a00_aliases, 0xdf },
};

static uint8_t exact_code(enum rom rom, uint32_t character)
{
	uint32_t alias = unicode_partner(tables[rom].aliases, character);
	int code = unicode_index(tables[rom].characters, alias ? alias : character);

	return code < 0 || code > tables[rom].last_code ? 0 : (uint8_t)code;
}

uint8_t rom_code(enum rom rom, uint32_t character)
{
	/* This also keeps a space from matching the gaps in the tables. */
	if (character >= ' ' && character <= '}' && tables[rom].characters[character] == character)
		return (uint8_t)character;

	uint8_t code = exact_code(rom, character);

	return code ? code : exact_code(rom, font_alias(character));
}

uint32_t rom_character(enum rom rom, uint8_t code)
{
	return code > tables[rom].last_code ? ' ' : tables[rom].characters[code];
}
