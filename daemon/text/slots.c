/* Turns a canvas into the cells of a character module, which has only eight slots for custom
 * glyphs. Every cell starts as the nearest character of the ROM, with a loss that says how much a
 * reader would miss. Each slot then goes to the glyph that reduces the total loss most. */
#include <string.h>

#include "text/charset.h"
#include "text/font.h"
#include "text/internal.h"
#include "text/unicode.h"

/* Losses for one cell. A shape loses the square of its wrong dots, so that a graph gives up detail
 * before a letter gives up its accent (one pixel row is 25), but keeps its outline (three are 225).
 */
enum {
	LOSS_CLOSE = 150,
	LOSS_ROUGH = 300,
	LOSS_UNREADABLE = 900,
	ESSENTIAL_FACTOR = 1000,
};

/* The glyph that one cell should ideally show. */
struct ideal_glyph {
	uint32_t character; /* 0 for a shape or a user's glyph */
	struct glyph glyph;
	bool is_shape; /* a thicker or thinner shape can stand in */
	int weight;
	int loss; /* of what the cell shows now; 0 once no slot could improve it */
};

static struct cell rom_cell(enum rom rom, uint32_t character)
{
	return (struct cell){ .character = character, .code = rom_code(rom, character) };
}

static int shape_loss(const struct ideal_glyph *ideal, const struct glyph *shown)
{
	int wrong_dots = glyph_distance(&ideal->glyph, shown);

	return ideal->weight * wrong_dots * wrong_dots;
}

static void start_shape(enum rom rom, struct ideal_glyph *ideal, struct cell *cell)
{
	const struct glyph blank = { 0 };
	const struct glyph floor = glyph_bar(GLYPH_WIDTH, 1);
	const struct glyph full = glyph_bar(GLYPH_WIDTH, GLYPH_HEIGHT);
	int if_blank = shape_loss(ideal, &blank), if_full = shape_loss(ideal, &full);

	ideal->is_shape = true;
	if (if_full < if_blank && rom_code(rom, U'█')) {
		*cell = rom_cell(rom, U'█');
		ideal->loss = if_full;
	} else if (if_full < if_blank) {
		*cell = rom_cell(rom, '#');
		ideal->loss = if_full + ideal->weight * LOSS_ROUGH;
	} else if (glyph_covers(&ideal->glyph, &floor)) {
		/* The underscore floats one row up, so a slot is still a little better. */
		*cell = rom_cell(rom, '_');
		ideal->loss = shape_loss(ideal, &floor) + ideal->weight;
	} else {
		*cell = rom_cell(rom, ' ');
		ideal->loss = if_blank;
	}
}

static void start_character(enum rom rom, struct ideal_glyph *ideal, struct cell *cell)
{
	static const int losses[] = { [LIKENESS_SAME] = 0,
				      [LIKENESS_CLOSE] = LOSS_CLOSE,
				      [LIKENESS_ROUGH] = LOSS_ROUGH,
				      [LIKENESS_NONE] = LOSS_UNREADABLE };
	uint32_t character = ideal->character;

	*cell = rom_cell(rom, character);
	if (cell->code)
		return;

	bool drawable = font_glyph(character, &ideal->glyph);

	if (unicode_is_block_element(character)) {
		start_shape(rom, ideal, cell);
		return;
	}

	struct lookalike lookalike = lookalike_for(rom, character);

	*cell = rom_cell(rom, lookalike.character);
	ideal->loss = drawable ? losses[lookalike.likeness] : 0;
}

static struct ideal_glyph start_cell(const struct charset *charset,
				     const struct canvas_cell *wanted, struct cell *cell)
{
	struct ideal_glyph ideal = { .weight = wanted->essential ? ESSENTIAL_FACTOR : 1 };
	const struct glyph *own = charset_user_glyph(charset, wanted->character);

	if (own) {
		*cell = rom_cell(charset->rom, '?');
		ideal.glyph = *own;
		ideal.loss = LOSS_UNREADABLE;
	} else if (wanted->character) {
		ideal.character = wanted->character;
		start_character(charset->rom, &ideal, cell);
	} else {
		ideal.glyph = wanted->shape;
		start_shape(charset->rom, &ideal, cell);
	}
	return ideal;
}

/* How much a cell's loss would fall if the glyph of candidate had a slot. */
static int gain(const struct ideal_glyph *ideal, const struct ideal_glyph *candidate)
{
	if (glyph_equal(&ideal->glyph, &candidate->glyph))
		return ideal->loss;
	/* One must contain the other, which keeps a bar from turning into a different figure. */
	if (!ideal->is_shape || !candidate->is_shape ||
	    !(glyph_covers(&ideal->glyph, &candidate->glyph) ||
	      glyph_covers(&candidate->glyph, &ideal->glyph)))
		return 0;

	int loss = shape_loss(ideal, &candidate->glyph);

	return loss < ideal->loss ? ideal->loss - loss : 0;
}

/* Ties go by character and picture, never by place, so scrolling does not change the choice. */
static bool goes_before(const struct ideal_glyph *a, const struct ideal_glyph *b)
{
	if (a->character != b->character)
		return a->character < b->character;
	return memcmp(&a->glyph, &b->glyph, sizeof(a->glyph)) < 0;
}

/* The glyph that should get the next slot, or NULL if none would help. */
static const struct ideal_glyph *best_candidate(const struct ideal_glyph *ideals, int count)
{
	const struct ideal_glyph *best = NULL;
	int best_total = 0;

	for (const struct ideal_glyph *candidate = ideals; candidate < ideals + count;
	     candidate++) {
		int total = 0;

		if (!candidate->loss)
			continue;
		for (int i = 0; i < count; i++)
			total += ideals[i].loss ? gain(&ideals[i], candidate) : 0;
		if (!best || total > best_total ||
		    (total == best_total && goes_before(candidate, best))) {
			best = candidate;
			best_total = total;
		}
	}
	return best;
}

static void give_slot(struct ideal_glyph candidate, struct ideal_glyph *ideals, struct cell *cells,
		      int count)
{
	uint32_t block = glyph_nearest_block(&candidate.glyph);

	for (int i = 0; i < count; i++) {
		int won = gain(&ideals[i], &candidate);

		if (!won)
			continue;
		ideals[i].loss -= won;

		bool itself = ideals[i].character && !ideals[i].loss;

		cells[i] = (struct cell){ .character = itself ? ideals[i].character : block,
					  .custom = true,
					  .glyph = candidate.glyph };
	}
}

void fit_to_slots(const struct canvas *canvas, struct frame *frame)
{
	const struct charset *charset = &canvas->display->charset;
	struct ideal_glyph ideals[MODULE_MAX_CELLS];
	int count = canvas->cols * canvas->rows;

	for (int i = 0; i < count; i++)
		ideals[i] = start_cell(charset, &canvas->cells[i], &frame->cells[i]);
	for (int slot = 0; slot < GLYPH_SLOTS; slot++) {
		const struct ideal_glyph *candidate = best_candidate(ideals, count);

		if (!candidate)
			break;
		give_slot(*candidate, ideals, frame->cells, count);
	}
}
