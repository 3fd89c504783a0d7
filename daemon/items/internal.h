/* What the files of items/ share. */
#pragma once

#include "items/entity.h"
#include "items/items.h"
#include "items/label.h"
#include "items/words.h"

#define MISSING_ITEM_TEXT "--"

/* Owns its strings, its label and the samples of its spark. */
struct item {
	char *id; /* tells it from any other item: an entity's id, or an expression */
	struct description description;
	struct item_value value;
	char *history;	    /* the expression to record for `graph`, or NULL */
	struct piece spark; /* has no samples if there is nothing to draw */
	size_t row, piece;  /* where it was named */
	bool is_entity;
	bool is_found; /* by a pattern or an area */
	struct label *label;
	bool has_two_rows; /* as it was last placed: its label has a row of its own */
};

struct page_items {
	struct item *items; /* never NULL */
	size_t count;
	char *area;	      /* the name of the area, if the list is just that; else NULL */
	size_t unknown_count; /* of the items that stand for an area or pattern that is not known */
	bool is_pending;      /* an area or pattern is waiting for something */
};

/* read.c */

/* Fills *out, for page_items_free(), with the items that the rows name. False if that passed the
 * budget. */
bool items_read(const struct rows *rows, msec graph, struct evaluation *evaluation,
		struct page_items *out);
void page_items_free(struct page_items *list);

/* local.c */

struct item_name;

/* Fills the description and the value of a source's, a variable's or the machine's item. */
void item_read_local(const struct item_name *name, struct evaluation *evaluation,
		     struct item *item);

/* layout.c */

/* A page while it is being laid out. */
struct item_page {
	struct page_items list;
	struct label **labels;	     /* of the items */
	const char *title;	     /* NULL unless it shows */
	struct capabilities display; /* in the font that is being tried */
	bool spaces_units;
	bool drops_title; /* every label loses the title's words, even one that has room for them */
};

/* The cells of what page_add_icon() adds. */
static inline int page_icon_cells(const struct item_page *page)
{
	return page->display.width ? 2 : 0;
}

int page_cells(const struct item_page *page, const char *text);

/* The value with its unit, or "--"; for free(). */
char *page_value(const struct item_page *page, const struct item *item);

/* Shortens the item's label to so many cells. False if it cannot be. */
bool page_fit_label(const struct item_page *page, const struct item *item, int cells);

/* Appends an item's icon and a space, on a display with pixels. */
void page_add_icon(const struct item_page *page, const struct item *item, struct pieces *row);

/* Adds a row that has the text in its middle, or scrolls it. */
void page_add_heading(const struct item_page *page, const char *text, bool is_band,
		      struct rows *out);

/* Adds a copy of the item's spark. With 0 cells it takes the room that is left. */
void add_spark(struct pieces *row, const struct item *item, int cells, int rows);

/* Whether a space is wanted before the units: "45%" needs none, but gets one beside "300 W". Sparks
 * have a better use for the cell. */
bool items_want_spaces(const struct page_items *list);

/* Fills *out with the whole page, of one item or more. */
void page_lay_out(struct item_page *page, bool picks_font, struct evaluation *evaluation,
		  struct rows *out);

/* Appends an item that has so many cells of a row. */
void page_add_in_row(const struct item_page *page, const struct item *item, int cells,
		     struct pieces *row);

/* Whether a space before its unit would leave the label as it is, in so many cells. */
bool page_has_room_for_spaces(const struct item_page *page, const struct item *item, int cells);

/* single.c */

/* Lays out a page of one item so that it fills the display, in page->display or in a font that it
 * puts there. False, with no rows added, if the item is better as a plain row. */
bool page_lay_out_single(struct item_page *page, bool picks_font, struct rows *out);
