/* From clean text to cells: as a rule, one for each character that a reader would count. */
#include <stdbool.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "text/font.h"
#include "text/text.h"
#include "text/unicode.h"

enum {
	FIRST_HALF_WIDTH = 0xff61,
	VOICED_MARK = 0xff9e,
	SEMI_VOICED_MARK = 0xff9f,
	COMBINING_VOICED_MARK = 0x3099,
	COMBINING_SEMI_VOICED_MARK = 0x309a,
};

/* A grapheme cluster, as far as a panel can show it. */
struct cluster {
	size_t bytes;
	uint32_t character;
	uint32_t voicing; /* a half-width mark for a second cell, or 0 */
};

struct reader {
	const struct charset *charset;
	const char *text;		       /* what is left */
	uint32_t cells[MAX_DECOMPOSITION + 1]; /* of the last cluster */
	size_t count;
};

static uint32_t as_voicing_mark(uint32_t point)
{
	if (point == VOICED_MARK || point == COMBINING_VOICED_MARK)
		return VOICED_MARK;
	if (point == SEMI_VOICED_MARK || point == COMBINING_SEMI_VOICED_MARK)
		return SEMI_VOICED_MARK;
	return 0;
}

static size_t read_point(const char *text, uint32_t *out)
{
	return unicode_read(text, strnlen(text, 4), out);
}

static struct cluster read_cluster(const char *text)
{
	struct cluster cluster = { .bytes = 1, .character = (uint8_t)text[0] };

	if (cluster.character < 0x80 && (uint8_t)text[1] < 0x80)
		return cluster;
	cluster.bytes = read_point(text, &cluster.character);

	int32_t state = 0;

	for (uint32_t last = cluster.character, next; text[cluster.bytes]; last = next) {
		size_t length = read_point(text + cluster.bytes, &next);

		if (next >= FIRST_USER_GLYPH ||
		    utf8proc_grapheme_break_stateful((int32_t)last, (int32_t)next, &state))
			break;
		if (!cluster.voicing)
			cluster.voicing = as_voicing_mark(next);
		cluster.bytes += length;
	}
	return cluster;
}

/* Returns 0 for anything but kana and their punctuation. */
static uint32_t half_width(uint32_t kana)
{
	/* In the order of their half-width forms. */
	static const uint32_t full_width[] = U"。「」、・ヲァィゥェォャュョッー"
					     U"アイウエオカキクケコサシスセソタ"
					     U"チツテトナニヌネノハヒフヘホマミ"
					     U"ムメモヤユヨラリルレロワン゛゜";
	static const uint32_t without_half_width[] = U"ヮワ ヰイ ヱエ ヵカ ヶケ ";

	if (kana >= U'ぁ' && kana <= U'ゖ')
		kana += U'ァ' - U'ぁ';

	uint32_t nearest = unicode_partner(without_half_width, kana);
	int index = unicode_index(full_width, nearest ? nearest : kana);

	return index < 0 ? 0 : FIRST_HALF_WIDTH + (uint32_t)index;
}

static void use_half_width_kana(struct cluster *cluster)
{
	uint32_t parts[MAX_DECOMPOSITION];
	size_t count = unicode_decompose(cluster->character, CANONICAL, parts);
	uint32_t kana = half_width(parts[0]);

	if (!kana)
		return;
	cluster->character = kana;
	if (count > 1)
		cluster->voicing = as_voicing_mark(parts[1]);
}

/* Moves on to the next cluster, and finds its cells. False at the end of the text. */
static bool advance(struct reader *reader)
{
	if (!*reader->text)
		return false;

	struct cluster cluster = read_cluster(reader->text);
	const struct scripts *scripts = reader->charset->scripts;
	struct script_glyph glyph;
	bool after_digit = reader->count && unicode_is_digit(reader->cells[reader->count - 1]);

	reader->text += cluster.bytes;
	reader->count = lookalike_spell(cluster.character, reader->cells);
	/* 1⅓ is not 11/3. */
	if (reader->count && after_digit && unicode_is_digit(reader->cells[0])) {
		memmove(reader->cells + 1, reader->cells, reader->count++ * sizeof *reader->cells);
		reader->cells[0] = ' ';
	}
	if (reader->count)
		return true;
	if (scripts && scripts->find(cluster.character, &glyph)) {
		reader->cells[0] = cluster.character;
		reader->cells[1] = SECOND_HALF;
		reader->count = unicode_is_wide(cluster.character) ? 2 : 1;
		return true;
	}
	if (reader->charset->rom == ROM_A02)
		cluster.voicing = 0;
	else if (unicode_is_kana(cluster.character))
		use_half_width_kana(&cluster);
	reader->cells[0] = cluster.character;
	reader->cells[1] = cluster.voicing;
	reader->count = cluster.voicing ? 2 : 1;
	return true;
}

size_t text_count(const char *text)
{
	size_t count = 0;

	for (; *text; text += read_cluster(text).bytes)
		count++;
	return count;
}

size_t text_prefix_bytes(const char *text, size_t characters)
{
	size_t bytes = 0;

	for (; text[bytes] && characters > 0; characters--)
		bytes += read_cluster(text + bytes).bytes;
	return bytes;
}

size_t text_to_cells(const struct charset *charset, const char *text, uint32_t *out, size_t room)
{
	struct reader reader = { .charset = charset, .text = text };
	size_t count = 0;

	while (advance(&reader))
		for (size_t i = 0; i < reader.count; i++, count++)
			if (count < room)
				out[count] = reader.cells[i];
	return count;
}

uint32_t *text_to_new_cells(const struct charset *charset, const char *text, size_t *count)
{
	*count = text_to_cells(charset, text, NULL, 0);

	uint32_t *cells = xcalloc(*count, sizeof *cells);

	text_to_cells(charset, text, cells, *count);
	return cells;
}

bool text_reorder(const struct charset *charset, uint32_t *cells, size_t count)
{
	bool from_right = false;

	for (size_t first = 0, end = 0; charset->scripts && first < count; first = ++end) {
		while (end < count && cells[end] != '\t')
			end++;

		size_t last = end;

		while (first < last && cells[first] == ' ')
			first++;
		while (first < last && cells[last - 1] == ' ')
			last--;
		from_right |= charset->scripts->reorder(cells + first, last - first);
	}
	return from_right;
}

bool character_needs_scripts(const struct scripts *scripts, uint32_t character)
{
	struct script_glyph unused;
	int category = unicode_property(character)->category;
	bool is_letter = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;

	return is_letter && !unicode_is_kana(character) && scripts->find(character, &unused);
}

bool text_needs_scripts(const struct scripts *scripts, const char *text)
{
	while (*text) {
		struct cluster cluster = read_cluster(text);

		if (cluster.bytes > 1 && character_needs_scripts(scripts, cluster.character))
			return true;
		text += cluster.bytes;
	}
	return false;
}

size_t text_fitting_bytes(const struct charset *charset, const char *text, size_t cells)
{
	struct reader reader = { .charset = charset, .text = text };
	const char *end = text;

	for (; advance(&reader) && reader.count <= cells; end = reader.text)
		cells -= reader.count;
	return (size_t)(end - text);
}
