/* The rows of a screen together: their font, the parts in which they show, and the room that tall
 * pieces take from the rows below them. */
#pragma once

#include "render/row.h"

/* Whether the rows have text that only a font with the further scripts can show. */
bool page_needs_scripts(const struct capabilities *display, const struct rows *rows);

/* The display in the wanted font, or in the large one if the text needs that. For FONT_AUTO, it is
 * the largest up to `limit` in which all rows show whole and at once, or else the smallest. */
struct capabilities page_display(const struct capabilities *display, enum font wanted,
				 enum font limit, const struct rows *rows);

/* At least one. */
int page_part_count(const struct capabilities *display, const struct rows *rows);

/* The number, from 1, of the first row whose QR code has too little room where it stands; or 0. */
size_t page_find_lost_qr(const struct capabilities *display, const struct rows *rows);

/* scrolls has FRAME_MAX_ROWS entries, or is NULL to show the start of every row. A part
 * past the last is blank. */
void page_draw(struct canvas *canvas, const struct rows *rows, int part, struct row_motion motion,
	       struct scroll *scrolls);
