#include "render/scroll.h"

#include "proto/base/hash.h"

#define SCROLL_PAUSE SECOND

static bool is_digit(uint32_t cell)
{
	return cell >= '0' && cell <= '9';
}

static bool belongs_to_number(const uint32_t *cells, int count, int i)
{
	bool joins = cells[i] == '-' || cells[i] == '+' || cells[i] == '.' || cells[i] == ',' ||
		     cells[i] == ' ';

	return is_digit(cells[i]) || (joins && i + 1 < count && is_digit(cells[i + 1]));
}

/* Hashes the text without its numbers. Blanks are left out too, because right(n) pads a number with
 * them. */
uint64_t scroll_hash(uint64_t hash, const uint32_t *cells, int count)
{
	for (int i = 0; i < count; i++)
		if (cells[i] != ' ' && !belongs_to_number(cells, count, i))
			hash = hash_add(hash, &cells[i], sizeof cells[i]);
	return hash;
}

int scroll_offset(struct scroll *scroll, uint64_t words, int excess, msec step, msec now)
{
	if (excess <= 0) {
		*scroll = (struct scroll){ 0 };
		return 0;
	}
	if (!scroll->moving || scroll->words != words)
		*scroll = (struct scroll){ .moving = true, .words = words, .pass_started = now };

	msec pass = SCROLL_PAUSE + (excess - 1) * step + SCROLL_PAUSE;
	msec elapsed = now - scroll->pass_started;

	/* Counting from the start of the pass keeps a late wake-up from causing drift. */
	if (elapsed >= pass) {
		scroll->passed = true;
		elapsed %= pass;
		scroll->pass_started = now - elapsed;
	}

	msec offset =
		elapsed < SCROLL_PAUSE ? 0 : earliest(1 + (elapsed - SCROLL_PAUSE) / step, excess);

	scroll->next_move =
		scroll->pass_started + (offset == excess ? pass : SCROLL_PAUSE + offset * step);
	return (int)offset;
}
