#include "display/hd44780/diff.h"

#include <assert.h>
#include <string.h>

enum {
	LINE_LENGTH = DDRAM_SIZE / 2,
	SECOND_LINE_ADDRESS = 0x40,
	CGRAM_SIZE = GLYPH_SLOTS * GLYPH_HEIGHT,
	UNKNOWN = -1, /* in wanted bytes, this means that any value will do */
	BLANK = ' ',
};

/* The slot that holds a glyph, or -1. */
static int find_slot(const struct glyph_cache *cache, const struct glyph *glyph)
{
	for (int i = 0; i < GLYPH_SLOTS; i++)
		if (cache->slots[i].used_in && glyph_equal(&cache->slots[i].glyph, glyph))
			return i;
	return -1;
}

static int unused_for_longest(const struct glyph_cache *cache)
{
	int oldest = 0;

	for (int i = 1; i < GLYPH_SLOTS; i++)
		if (cache->slots[i].used_in < cache->slots[oldest].used_in)
			oldest = i;
	assert(cache->slots[oldest].used_in < cache->frames);
	return oldest;
}

/* Gives each custom glyph in the cells a slot: the one it has, else the one unused for longest.
 * Returns a bit for each slot that it filled. */
static unsigned assign_slots(struct glyph_cache *cache, const struct cell *cells, int count)
{
	const struct cell *end = cells + count;
	unsigned filled = 0;

	cache->frames++;
	/* All hits come first, so that no miss evicts a glyph that a later cell needs. */
	for (const struct cell *cell = cells; cell < end; cell++) {
		int hit = cell->custom ? find_slot(cache, &cell->glyph) : -1;

		if (hit >= 0)
			cache->slots[hit].used_in = cache->frames;
	}
	for (const struct cell *cell = cells; cell < end; cell++) {
		if (!cell->custom || find_slot(cache, &cell->glyph) >= 0)
			continue;
		int victim = unused_for_longest(cache);

		cache->slots[victim] = (struct slot){ cache->frames, cell->glyph };
		filled |= 1U << victim;
	}
	return filled;
}

/* Empties the slots that the last frame did not show. */
static void drop_unused_slots(struct glyph_cache *cache)
{
	for (int i = 0; i < GLYPH_SLOTS; i++)
		if (cache->slots[i].used_in != cache->frames)
			cache->slots[i].used_in = 0;
}

/* One of the controller's two memories, as a row of places that the address counter runs along. */
struct memory {
	int size;
	uint8_t (*address_command)(int place);
};

/* The counter runs on from the end of the first line to the start of the second. */
static uint8_t ddram_command(int place)
{
	return LCD_DDRAM_ADDRESS |
	       (place / LINE_LENGTH * SECOND_LINE_ADDRESS + place % LINE_LENGTH);
}

static uint8_t cgram_command(int place)
{
	return LCD_CGRAM_ADDRESS | place;
}

static const struct memory ddram = { DDRAM_SIZE, ddram_command };
static const struct memory cgram = { CGRAM_SIZE, cgram_command };

/* Rows 3 and 4 are the far halves of the controller's two lines. */
static int place_of(const struct panel_settings *settings, int row, int col)
{
	int half = settings->cols / 2;

	if (settings->split)
		return col / half * LINE_LENGTH + col % half;
	return row % 2 * LINE_LENGTH + row / 2 * settings->cols + col;
}

static void forget(const struct memory *memory, int16_t *bytes)
{
	for (int place = 0; place < memory->size; place++)
		bytes[place] = UNKNOWN;
}

/* Sends the bytes that differ, and unchanged ones between them where that is cheaper than a jump.
 * Every pass starts with an address, so that a counter upset by noise spoils no more than one. */
static void write_memory(const struct memory *memory, const int16_t *have, const int16_t *want,
			 struct costs costs, struct batch *batch)
{
	int counter = UNKNOWN;

	for (int place = 0; place < memory->size; place++) {
		if (want[place] == UNKNOWN) {
			counter = UNKNOWN;
		} else if (want[place] != have[place]) {
			if (counter == UNKNOWN || (place - counter) * costs.byte >= costs.jump) {
				batch_command(batch, memory->address_command(place));
				counter = place;
			}
			while (counter <= place)
				batch_data(batch, (uint8_t)want[counter++]);
		}
	}
}

static void write_cells(struct shadow *shadow, const int16_t *want, struct batch *batch)
{
	write_memory(&ddram, shadow->ddram, want, shadow->costs, batch);
	memcpy(shadow->ddram, want, sizeof(shadow->ddram));
}

static void glyph_rows(const struct glyph_cache *cache, int16_t *rows)
{
	for (int place = 0; place < CGRAM_SIZE; place++) {
		const struct slot *slot = &cache->slots[place / GLYPH_HEIGHT];

		rows[place] = UNKNOWN;
		if (slot->used_in)
			rows[place] = slot->glyph.rows[place % GLYPH_HEIGHT];
	}
}

static void write_glyphs(const struct shadow *shadow, const struct glyph_cache *before,
			 struct batch *batch)
{
	int16_t have[CGRAM_SIZE], want[CGRAM_SIZE];

	glyph_rows(before, have);
	glyph_rows(&shadow->cache, want);
	write_memory(&cgram, have, want, shadow->costs, batch);
}

static void codes_of(const struct view *view, const struct glyph_cache *cache,
		     const struct panel_settings *settings, int16_t *codes)
{
	forget(&ddram, codes);
	for (int i = 0; i < view->count; i++) {
		const struct cell *cell = &view->cells[i];

		codes[place_of(settings, i / settings->cols, i % settings->cols)] =
			(int16_t)(cell->custom ? find_slot(cache, &cell->glyph) : cell->code);
	}
}

static bool is_among(int code, unsigned slot_set)
{
	return code >= 0 && code < GLYPH_SLOTS && (slot_set >> code & 1);
}

/* A slot shows on the glass as it is rewritten, so no cell may point to it until it is done. */
static void vacate_slots(struct shadow *shadow, const int16_t *want, unsigned filling,
			 struct batch *batch)
{
	int16_t meanwhile[DDRAM_SIZE];

	for (int place = 0; place < DDRAM_SIZE; place++) {
		int16_t shown = shadow->ddram[place];

		if (!is_among(want[place], filling))
			meanwhile[place] = want[place];
		else if (shown == UNKNOWN || is_among(shown, filling))
			meanwhile[place] = BLANK;
		else
			meanwhile[place] = shown;
	}
	write_cells(shadow, meanwhile, batch);
}

static uint8_t display_command(bool power, enum cursor_style style)
{
	if (!power)
		return LCD_DISPLAY;
	return LCD_DISPLAY | LCD_DISPLAY_ON |
	       (style == CURSOR_UNDERLINE ? LCD_DISPLAY_UNDERLINE : 0) |
	       (style == CURSOR_BLOCK ? LCD_DISPLAY_BLOCK : 0);
}

static void set_display(struct shadow *shadow, uint8_t command, struct batch *batch)
{
	if (shadow->display != command)
		batch_command(batch, command);
	shadow->display = command;
}

void diff_update(struct shadow *shadow, const struct view *view, struct batch *batch)
{
	const struct panel_settings *settings = batch->settings;
	struct glyph_cache before = shadow->cache;
	unsigned filling = assign_slots(&shadow->cache, view->cells, view->count);
	bool was_on = shadow->display & LCD_DISPLAY_ON;
	size_t count_before = batch->count;
	int16_t want[DDRAM_SIZE];

	batch->light = view->light;
	/* What goes off does so before the cells change, and what comes on after them. */
	if (!view->power || view->cursor.style == CURSOR_OFF) {
		set_display(shadow, display_command(view->power && was_on, CURSOR_OFF), batch);
		shadow->cursor = UNKNOWN;
	}

	codes_of(view, &shadow->cache, settings, want);
	if (filling) {
		vacate_slots(shadow, want, filling, batch);
		write_glyphs(shadow, &before, batch);
	}
	write_cells(shadow, want, batch);

	if (view->power && view->cursor.style != CURSOR_OFF) {
		int place = place_of(settings, view->cursor.row, view->cursor.col);

		/* The cursor is the address counter, which every write moves. */
		if (place != shadow->cursor || batch->count > count_before)
			batch_command(batch, ddram_command(place));
		shadow->cursor = place;
	}
	set_display(shadow, display_command(view->power, view->cursor.style), batch);
	if (view->light != shadow->light)
		batch_idle(batch);
	shadow->light = view->light;
}

void diff_start(struct shadow *shadow, struct costs costs, const struct view *view,
		struct batch *batch)
{
	*shadow = (struct shadow){
		.costs = costs,
		.display = display_command(view->power, CURSOR_OFF),
		.cursor = UNKNOWN,
		.light = view->light,
	};
	forget(&ddram, shadow->ddram);
	batch_initialise(batch, shadow->display, true);
	diff_update(shadow, view, batch);
}

void diff_heal(struct shadow *shadow, struct batch *batch)
{
	const struct glyph_cache none = { 0 };
	int16_t unknown[DDRAM_SIZE];

	batch->light = shadow->light;
	batch_initialise(batch, shadow->display, false);
	/* Glyphs that are not on the glass may be spoilt too, but can wait until needed. */
	drop_unused_slots(&shadow->cache);
	write_glyphs(shadow, &none, batch);
	forget(&ddram, unknown);
	write_memory(&ddram, unknown, shadow->ddram, shadow->costs, batch);
	if (shadow->cursor != UNKNOWN)
		batch_command(batch, ddram_command(shadow->cursor));
}
