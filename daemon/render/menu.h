/* A menu as cells: a list with one line chosen, or a value that is being edited. */
#pragma once

#include "render/row.h"

/* What a menu shows. It owns title and value. */
struct menu_view {
	struct pieces title;

	int count, selected;
	/* Appends one of count lines; only those that show are asked for. */
	void (*line)(void *owner, int index, struct pieces *out);
	void *owner;

	char *value;	 /* clean text in place of the list, or NULL */
	int cursor;	 /* the cell of the value to underline, or -1 */
	double level;	 /* how far up its range the value is, from 0 to 1; or negative */
	int value_cells; /* if not 0, a bar with no row of its own takes all but so many beside the
			    value */
};

/* An empty list, with no cursor and no level. */
struct menu_view menu_view_start(void);

/* Frees title and value. */
void menu_view_free(struct menu_view *view);

/* The chosen line, or the title of a value, moves if it is too wide. Returns the cursor. */
struct cursor menu_draw(struct canvas *canvas, const struct menu_view *view,
			struct row_motion motion);
