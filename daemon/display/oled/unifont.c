/* The scripts that the built-in fonts lack. Their glyphs come from GNU Unifont's file, which is
 * mapped when a text first needs it. FriBidi orders and joins what is written right to left. */
#include <fcntl.h>
#include <fribidi.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "display/oled/internal.h"
#include "proto/base/alloc.h"
#include "text/font.h"

enum { FIRST_SCRIPT = 0x530, CODE_DIGITS = 4 }; /* Armenian follows Cyrillic */

/* Sorted lines such as "05D0:0000…", with 32 hex digits for 8x16 pixels, or 64 for 16x16. */
static struct {
	const char *text; /* NULL if there is no file */
	size_t length;
	bool was_sought;
} unifont;

void unifont_seek_again(void)
{
	unifont.was_sought = unifont.text != NULL;
}

static void map_file(void)
{
	int file = open(UNIFONT_PATH, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat status;

	unifont.was_sought = true;
	if (file < 0)
		return;

	size_t length = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
	void *text = mmap(NULL, length, PROT_READ, MAP_SHARED, file, 0);

	close(file);
	if (text != MAP_FAILED) {
		unifont.text = text;
		unifont.length = length;
	}
}

static uint32_t read_hex(const char *digits, size_t count)
{
	uint32_t number = 0;

	for (size_t i = 0; i < count; i++)
		number = number << 4 | ((digits[i] <= '9' ? digits[i] : digits[i] + 9) & 0xf);
	return number;
}

static bool read_glyph(const char *digits, size_t count, struct script_glyph *out)
{
	size_t per_row = count / SCRIPT_SIZE;

	if (per_row != 2 && per_row != 4)
		return false;
	out->width = 4 * (int)per_row;
	for (size_t y = 0; y < SCRIPT_SIZE; y++)
		out->rows[y] = (uint16_t)read_hex(digits + y * per_row, per_row);
	return true;
}

/* A binary search, in which low and high are always at the start of a line. */
static bool look_up(uint32_t character, struct script_glyph *out)
{
	const char *low = unifont.text, *high = low + unifont.length;

	while (low < high) {
		const char *before = memrchr(low, '\n', (size_t)(high - low) / 2);
		const char *line = before ? before + 1 : low;
		const char *end = memchr(line, '\n', (size_t)(high - line));

		if (!end || end - line <= CODE_DIGITS)
			return false;

		/* Longer codes are those of the further planes. */
		uint32_t code = line[CODE_DIGITS] == ':' ? read_hex(line, CODE_DIGITS) : UINT32_MAX;

		if (code == character)
			return read_glyph(line + CODE_DIGITS + 1,
					  (size_t)(end - line) - CODE_DIGITS - 1, out);
		if (code < character)
			low = end + 1;
		else
			high = line;
	}
	return false;
}

/* These write their vowels as marks on a letter, which one cell for each letter would lose: from
 * Syriac over the scripts of India to Thai and Myanmar, and those from Tagalog to Sundanese. */
static bool needs_marks(uint32_t character)
{
	return (character >= 0x700 && character <= 0x109f) ||
	       (character >= 0x1700 && character <= 0x1cff);
}

static bool is_wanted(uint32_t character)
{
	int category = unicode_property(character)->category;
	bool is_text = (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
		       (category >= UTF8PROC_CATEGORY_ND && category <= UTF8PROC_CATEGORY_PO);
	uint32_t spelling[MAX_DECOMPOSITION];

	/* The built-in fonts have kana, but only as half-width katakana. */
	if (unicode_is_kana(character))
		return lookalike_for(ROM_NONE, character).likeness != LIKENESS_SAME;
	return is_text && character <= UINT16_MAX && !needs_marks(character) &&
	       !font_has(FONT_SMALL, character) && !font_has(FONT_LARGE, character) &&
	       lookalike_for(ROM_NONE, character).likeness == LIKENESS_NONE &&
	       !lookalike_spell(character, spelling);
}

static bool find(uint32_t character, struct script_glyph *out)
{
	if (character < FIRST_SCRIPT || !is_wanted(character))
		return false;
	if (!unifont.was_sought)
		map_file();
	return unifont.text && look_up(character, out);
}

/* Two letters may join into one. The cells that this frees go to the end at which reading stops. */
static void close_up(uint32_t *cells, const uint32_t *visual, size_t count, bool from_right)
{
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		uint32_t character = visual[from_right ? count - 1 - i : i];

		if (character != FRIBIDI_CHAR_FILL)
			cells[from_right ? count - 1 - kept++ : kept++] = character;
	}
	for (; kept < count; kept++)
		cells[from_right ? count - 1 - kept : kept] = ' ';
}

static bool reorder(uint32_t *cells, size_t count)
{
	FriBidiParType direction = FRIBIDI_PAR_ON; /* that of the first letter */
	struct script_glyph unused;
	size_t i = 0;

	while (i < count && !(unicode_is_right_to_left(cells[i]) && find(cells[i], &unused)))
		i++;
	if (i == count)
		return false;

	AUTO_FREE uint32_t *visual = xcalloc(count, sizeof *visual);

	if (fribidi_log2vis(cells, (FriBidiStrIndex)count, &direction, visual, NULL, NULL, NULL))
		close_up(cells, visual, count, direction == FRIBIDI_PAR_RTL);
	return direction == FRIBIDI_PAR_RTL;
}

const struct scripts unifont_scripts = { find, reorder };
