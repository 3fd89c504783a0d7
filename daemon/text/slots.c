/* Settles a canvas for a character module. Every cell starts as the best that the ROM can do, with
 * a loss that says how much a reader would miss. Each slot then goes to the glyph that wins most of
 * that back. */
#include <string.h>

#include "text/drawing.h"
#include "text/font.h"
#include "text/lookalike.h"
#include "text/rom.h"
#include "text/shape.h"
#include "text/unicode.h"

/* Losses for one cell. A shape loses the square of its wrong dots, so that a graph gives up detail
 * before a letter gives up its accent (one pixel row is 25), but keeps its outline (three are 225).
 */
enum {
	LOSS_CLOSE = 150,
	LOSS_ROUGH = 300,
	LOSS_UNREADABLE = 900,
	VITAL_FACTOR = 1000,
};

/* What one cell would like. */
struct wish {
	uint32_t character; /* 0 for a shape or a user's glyph */
	struct glyph glyph;
	bool elastic; /* a thicker or thinner shape can stand in */
	int weight;
	int loss; /* of what the cell shows now; 0 once no slot could improve it */
};

static struct cell rom_cell(enum rom rom, uint32_t character)
{
	return (struct cell){ .character = character, .code = rom_code(rom, character) };
}

static int shape_loss(const struct wish *wish, const struct glyph *shown)
{
	int wrong_dots = shape_distance(&wish->glyph, shown);

	return wish->weight * wrong_dots * wrong_dots;
}

static void start_shape(enum rom rom, struct wish *wish, struct cell *cell)
{
	const struct glyph blank = { 0 };
	const struct glyph floor = shape_bar(GLYPH_WIDTH, 1);
	const struct glyph full = shape_bar(GLYPH_WIDTH, GLYPH_HEIGHT);
	int if_blank = shape_loss(wish, &blank), if_full = shape_loss(wish, &full);

	wish->elastic = true;
	if (if_full < if_blank && rom_code(rom, U'█')) {
		*cell = rom_cell(rom, U'█');
		wish->loss = if_full;
	} else if (if_full < if_blank) {
		*cell = rom_cell(rom, '#');
		wish->loss = if_full + wish->weight * LOSS_ROUGH;
	} else if (shape_covers(&wish->glyph, &floor)) {
		/* The underscore floats one row up, so a slot is still a little better. */
		*cell = rom_cell(rom, '_');
		wish->loss = shape_loss(wish, &floor) + wish->weight;
	} else {
		*cell = rom_cell(rom, ' ');
		wish->loss = if_blank;
	}
}

static void start_character(enum rom rom, struct wish *wish, struct cell *cell)
{
	static const int losses[] = { [LIKENESS_SAME] = 0,
				      [LIKENESS_CLOSE] = LOSS_CLOSE,
				      [LIKENESS_ROUGH] = LOSS_ROUGH,
				      [LIKENESS_NONE] = LOSS_UNREADABLE };
	uint32_t character = wish->character;

	*cell = rom_cell(rom, character);
	if (cell->code)
		return;

	bool drawable = font_glyph(character, &wish->glyph);

	if (unicode_is_block_element(character)) {
		start_shape(rom, wish, cell);
		return;
	}

	struct lookalike lookalike = lookalike_for(rom, character);

	*cell = rom_cell(rom, lookalike.character);
	wish->loss = drawable ? losses[lookalike.likeness] : 0;
}

static struct wish start_cell(const struct charset *charset, const struct mark *mark,
			      struct cell *cell)
{
	struct wish wish = { .weight = mark->vital ? VITAL_FACTOR : 1 };
	const struct glyph *own = charset_user_glyph(charset, mark->character);

	if (own) {
		*cell = rom_cell(charset->rom, '?');
		wish.glyph = *own;
		wish.loss = LOSS_UNREADABLE;
	} else if (mark->character) {
		wish.character = mark->character;
		start_character(charset->rom, &wish, cell);
	} else {
		wish.glyph = mark->shape;
		start_shape(charset->rom, &wish, cell);
	}
	return wish;
}

/* What a cell would win back if the glyph of offer had a slot. */
static int gain(const struct wish *wish, const struct wish *offer)
{
	if (shape_equal(&wish->glyph, &offer->glyph))
		return wish->loss;
	/* One must contain the other, which keeps a bar from turning into a different figure. */
	if (!wish->elastic || !offer->elastic ||
	    !(shape_covers(&wish->glyph, &offer->glyph) ||
	      shape_covers(&offer->glyph, &wish->glyph)))
		return 0;

	int loss = shape_loss(wish, &offer->glyph);

	return loss < wish->loss ? wish->loss - loss : 0;
}

/* Ties go by character and picture, never by place, so scrolling does not change the choice. */
static bool goes_before(const struct wish *a, const struct wish *b)
{
	if (a->character != b->character)
		return a->character < b->character;
	return memcmp(&a->glyph, &b->glyph, sizeof(a->glyph)) < 0;
}

/* Returns NULL when every cell has what it can get. */
static const struct wish *best_offer(const struct wish *wishes, int count)
{
	const struct wish *best = NULL;
	int best_total = 0;

	for (const struct wish *offer = wishes; offer < wishes + count; offer++) {
		int total = 0;

		if (!offer->loss)
			continue;
		for (int i = 0; i < count; i++)
			total += wishes[i].loss ? gain(&wishes[i], offer) : 0;
		if (!best || total > best_total ||
		    (total == best_total && goes_before(offer, best))) {
			best = offer;
			best_total = total;
		}
	}
	return best;
}

static void give_slot(struct wish offer, struct wish *wishes, struct cell *cells, int count)
{
	uint32_t block = shape_nearest_block(&offer.glyph);

	for (int i = 0; i < count; i++) {
		int won = gain(&wishes[i], &offer);

		if (!won)
			continue;
		wishes[i].loss -= won;

		bool itself = wishes[i].character && !wishes[i].loss;

		cells[i] = (struct cell){ .character = itself ? wishes[i].character : block,
					  .custom = true,
					  .glyph = offer.glyph };
	}
}

void slots_settle(const struct canvas *canvas, struct frame *frame)
{
	const struct charset *charset = &canvas->display->charset;
	struct wish wishes[FRAME_MAX_CELLS];
	int count = canvas->cols * canvas->rows;

	for (int i = 0; i < count; i++)
		wishes[i] = start_cell(charset, &canvas->marks[i], &frame->cells[i]);
	for (int slot = 0; slot < GLYPH_SLOTS; slot++) {
		const struct wish *offer = best_offer(wishes, count);

		if (!offer)
			break;
		give_slot(*offer, wishes, frame->cells, count);
	}
}
