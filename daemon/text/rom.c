#include "text/rom.h"

#include "text/font.h"
#include "text/unicode.h"

static const uint32_t a00[256 + 1] =
	/* 00 */ U"                "
		 /* 10 */ U"                "
		 /* 20 */ U" !\"#$%&'()*+,-./"
		 /* 30 */ U"0123456789:;<=>?"
		 /* 40 */ U"@ABCDEFGHIJKLMNO"
		 /* 50 */ U"PQRSTUVWXYZ[¥]^_"
		 /* 60 */ U"`abcdefghijklmno"
		 /* 70 */ U"pqrstuvwxyz{|}→←"
		 /* 80 */ U"                "
		 /* 90 */ U"                "
		 /* a0 */ U" ｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"
		 /* b0 */ U"ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"
		 /* c0 */ U"ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"
		 /* d0 */ U"ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"
		 /* e0 */ U"αäβεμσρ √  ˣ¢Ⱡñö"
		 /* f0 */ U"  ϴ∞ΩüΣπ  千万円÷ █";

static const uint32_t a02[256 + 1] =
	/* 00 */ U"                "
		 /* 10 */ U"▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"
		 /* 20 */ U" !\"#$%&'()*+,-./"
		 /* 30 */ U"0123456789:;<=>?"
		 /* 40 */ U"@ABCDEFGHIJKLMNO"
		 /* 50 */ U"PQRSTUVWXYZ[\\]^_"
		 /* 60 */ U"`abcdefghijklmno"
		 /* 70 */ U"pqrstuvwxyz{|}~⌂"
		 /* 80 */ U"БДЖЗИЙЛПУЦЧШЩЪЫЭ"
		 /* 90 */ U"α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"
		 /* a0 */ U"⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘"
		 /* b0 */ U"°±²³₧µ¶·ω¹º»¼½¾¿"
		 /* c0 */ U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"
		 /* d0 */ U"ÐÑÒÓÔÕÖ×ΦÙÚÛÜÝÞß"
		 /* e0 */ U"àáâãäåæçèéêëìíîï"
		 /* f0 */ U"ðñòóôõö÷øùúûüýþÿ";

/* Characters that one picture of the ROM serves for as well. */
static const uint32_t a00_aliases[] = U"ßβ ﾟ° θϴ Θϴ ·･ ¤ˣ ";
static const uint32_t a02_aliases[] = U"μµ θΘ ϴΘ ØΦ ´‘ ‖⏸ ･· ";

static const uint32_t *characters_of(enum rom rom)
{
	return rom == ROM_A00 ? a00 : a02;
}

static uint8_t exact_code(enum rom rom, uint32_t character)
{
	uint32_t alias = unicode_partner(rom == ROM_A00 ? a00_aliases : a02_aliases, character);
	int code = unicode_index(characters_of(rom), alias ? alias : character);

	return code < 0 ? 0 : (uint8_t)code;
}

uint8_t rom_code(enum rom rom, uint32_t character)
{
	/* This also keeps a space from matching the gaps in the tables. */
	if (character >= ' ' && character <= 0xff && characters_of(rom)[character] == character)
		return (uint8_t)character;

	uint8_t code = exact_code(rom, character);

	return code ? code : exact_code(rom, font_twin(character));
}

uint32_t rom_character(enum rom rom, uint8_t code)
{
	return characters_of(rom)[code];
}
