/* Pages of items: the page names what to show, and this folder lays it out for the display.
 *
 * A list of items becomes a template of item() calls (list.c), so it is watched, cached and
 * budgeted like any other page. Each call leaves a piece that only names the item. items_lay_out()
 * then reads their values (read.c, local.c, tile/), and fits all labels together (label.c), as rows
 * (layout.c) or in large type (single.c). No clock, no I/O. */
#pragma once

#include "template/description.h"
#include "template/template.h"
#include "text/frame.h"

enum { MAX_PAGE_ITEMS = 256, MAX_MATCHING_ITEMS = 64, MAX_PAGE_GRAPHS = 64 };

/* Parses the value of `items`: one item a line if it has a line break, and else a list with commas.
 * Returns a template for template_free(), or NULL with *error. */
struct template *items_parse(const char *list, const struct scope *scope, struct error *error);

/* The first item of a valid list that is of a source, but could be meant as an entity; for free().
 * NULL if there is none. */
char *items_find_clash(const char *list, const struct scope *scope);

enum items_form {
	ITEMS_IN_PLACE, /* each shows where it stands in its row */
	ITEMS_AS_ROWS,	/* the same, but a row that has nothing else gives a row for each */
	ITEMS_AS_PAGE,	/* they are all that there is, and make the whole page */
};

struct items_style {
	enum items_form form;
	bool picks_font; /* else it is that of the evaluation's display */

	/* For ITEMS_AS_PAGE. */
	const char *title; /* clean, or NULL */
	msec graph;	   /* the window of the histories, or 0 */
	/* If not NULL, its string is replaced by a template with a `spark` for each history that
	 * the page wants recorded, for free(); or by NULL while that is not known. */
	char **histories;
};

/* Replaces every item among the pieces by what shows of it. What it reads goes into the evaluation,
 * as with a template's run, and it has the budget of one. */
void items_lay_out(struct rows *rows, const struct items_style *style,
		   struct evaluation *evaluation);

/* For lists to choose from: the value of one item with its unit, for free(); NULL if it is missing.
 * Fills an empty description. */
char *items_value_of(const char *name, struct evaluation *evaluation,
		     struct description *description);
