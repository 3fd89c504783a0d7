#include "render/page.h"

#include <sys/param.h>

#include "text/text.h"

bool page_needs_scripts(const struct capabilities *display, const struct rows *rows)
{
	for (size_t row = 0; display->width && row < rows->count; row++) {
		for (size_t i = 0; i < rows->items[row].count; i++) {
			const struct piece *piece = &rows->items[row].items[i];

			if (piece->text && piece->kind != PIECE_QR &&
			    text_needs_scripts(display->rasterizer->scripts, piece->text))
				return true;
		}
	}
	return false;
}

/* Gives each row of the display its room, for so many rows from `first` on. Returns whether they
 * all fit. */
static bool find_rooms(const struct capabilities *display, const struct pieces *first, int count,
		       struct room rooms[FRAME_MAX_ROWS])
{
	bool fits = true;

	for (int row = 0; row < FRAME_MAX_ROWS; row++)
		rooms[row] = (struct room){ row, .rows = display->rows - row };
	for (int row = 0; row < count; row++)
		fits &= row_reserve(display, &rooms[row], &first[row]);
	return fits;
}

struct capabilities page_display(const struct capabilities *display, enum font wanted,
				 enum font limit, const struct rows *rows)
{
	enum font least = page_needs_scripts(display, rows) ? FONT_LARGE : FONT_SMALL;
	struct room rooms[FRAME_MAX_ROWS];

	if (rows->has_font)
		return display_in_font(display, rows->font);
	if (wanted != FONT_AUTO || !display->width)
		return display_in_font(display, MAX(wanted, least));
	for (enum font font = limit; font > least; font--) {
		struct capabilities larger = display_in_font(display, font);

		if (rows->count <= (size_t)larger.rows &&
		    find_rooms(&larger, rows->items, (int)rows->count, rooms))
			return larger;
	}
	return display_in_font(display, least);
}

/* Where the part that starts at `first` ends. A tall piece moves to the next part if it would be
 * cut here and is whole there. One that is cut takes its empty rows along. */
static size_t end_of_part(const struct capabilities *display, const struct rows *rows, size_t first)
{
	size_t end = first + (size_t)display->rows, covered = first;

	if (end >= rows->count)
		return rows->count;
	for (size_t row = first; row < end; row++) {
		size_t height = (size_t)row_height(display, &rows->items[row]);

		if (row >= covered && row + height > end && height <= (size_t)display->rows)
			return row;
		covered = MAX(covered, row + height);
	}
	while (end < covered && end < rows->count && !rows->items[end].count)
		end++;
	return end;
}

int page_part_count(const struct capabilities *display, const struct rows *rows)
{
	int parts = 1;

	for (size_t end = 0; (end = end_of_part(display, rows, end)) < rows->count;)
		parts++;
	return parts;
}

/* The rows of the part that starts at `first`, without empty ones that fall below the display. */
static int rows_in_part(const struct capabilities *display, const struct rows *rows, size_t first)
{
	int count = (int)(end_of_part(display, rows, first) - first);

	return MIN(count, display->rows);
}

size_t page_find_lost_qr(const struct capabilities *display, const struct rows *rows)
{
	struct room rooms[FRAME_MAX_ROWS];

	for (size_t first = 0; first < rows->count; first = end_of_part(display, rows, first)) {
		find_rooms(display, &rows->items[first], rows_in_part(display, rows, first), rooms);
		for (size_t row = 0; row < FRAME_MAX_ROWS; row++)
			if (rooms[row].lacks_qr)
				return first + row + 1;
	}
	return 0;
}

void page_draw(struct canvas *canvas, const struct rows *rows, int part, struct row_motion motion,
	       struct scroll *scrolls)
{
	struct room rooms[FRAME_MAX_ROWS];
	size_t first = 0;

	for (; part > 0; part--)
		first = end_of_part(canvas->display, rows, first);

	int count = rows_in_part(canvas->display, rows, first);

	find_rooms(canvas->display, count ? &rows->items[first] : NULL, count, rooms);
	for (int row = FRAME_MAX_ROWS - 1; row >= 0; row--) {
		motion.scroll = scrolls ? &scrolls[row] : NULL;
		if (row < count)
			row_draw(canvas, rooms[row], &rows->items[first + (size_t)row], motion);
		else if (scrolls)
			scrolls[row] = (struct scroll){ 0 };
	}
}
