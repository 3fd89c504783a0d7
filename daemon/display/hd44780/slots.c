#include "display/hd44780/slots.h"

#include <assert.h>
#include <string.h>

int slots_find(const struct slots *slots, const struct glyph *glyph)
{
	for (int i = 0; i < GLYPH_SLOTS; i++)
		if (slots->slot[i].used_in &&
		    memcmp(&slots->slot[i].glyph, glyph, sizeof(*glyph)) == 0)
			return i;
	return -1;
}

static int unused_for_longest(const struct slots *slots)
{
	int oldest = 0;

	for (int i = 1; i < GLYPH_SLOTS; i++)
		if (slots->slot[i].used_in < slots->slot[oldest].used_in)
			oldest = i;
	assert(slots->slot[oldest].used_in < slots->frames);
	return oldest;
}

unsigned slots_assign(struct slots *slots, const struct cell *cells, int count)
{
	const struct cell *end = cells + count;
	unsigned filled = 0;

	slots->frames++;
	/* All hits come first, so that no miss evicts a glyph that a later cell needs. */
	for (const struct cell *cell = cells; cell < end; cell++) {
		int hit = cell->custom ? slots_find(slots, &cell->glyph) : -1;

		if (hit >= 0)
			slots->slot[hit].used_in = slots->frames;
	}
	for (const struct cell *cell = cells; cell < end; cell++) {
		if (!cell->custom || slots_find(slots, &cell->glyph) >= 0)
			continue;
		int victim = unused_for_longest(slots);

		slots->slot[victim] = (struct slot){ slots->frames, cell->glyph };
		filled |= 1U << victim;
	}
	return filled;
}

void slots_drop_unused(struct slots *slots)
{
	for (int i = 0; i < GLYPH_SLOTS; i++)
		if (slots->slot[i].used_in != slots->frames)
			slots->slot[i].used_in = 0;
}
