/* A page of one item, which fills the display: a heading, the value in large type, and a graph. */
#include <string.h>
#include <strings.h>

#include "items/internal.h"
#include "proto/base/alloc.h"
#include "text/canvas.h"

enum { LEAST_BIG_ROWS = 2, TALL_MODULE_ROWS = 4, MAX_BIG_PIXELS = 56 };

static bool fits_big(const struct item_page *page, const char *value, int rows)
{
	return figure_width(&page->display, &(struct figure){ FIGURE_TEXT, .text = value },
			    (struct block){ 0, 0, rows, page->display.cols });
}

static void add_big(const char *value, int rows, struct rows *out)
{
	struct pieces *row = rows_add(out);

	pieces_add_text(row, "\t");
	pieces_add(row, (struct piece){ .kind = PIECE_BIG, .text = xstrdup(value), .rows = rows });
	pieces_add_text(row, "\t");
	while (--rows)
		rows_add(out);
}

static void add_graph(const struct item *item, int rows, struct rows *out)
{
	add_spark(rows_add(out), item, 0, rows > 1 ? rows : 0);
	while (--rows)
		rows_add(out);
}

/* The title and the label, in one row if there are no two. */
static void add_headings(const struct item_page *page, const struct item *item, int most,
			 struct rows *out)
{
	const char *title = page->title;
	AUTO(pieces) icon = { 0 };

	page_add_icon(page, item, &icon);

	const char *before = icon.count ? icon.items->text : "";
	AUTO_FREE char *joined = title && most < 2 ? xasprintf("%s: ", title) : xstrdup(before);

	page_fit_label(page, item, page->display.cols - page_cells(page, joined));

	bool is_title = title && strcasecmp(title, label_text(item->label)) == 0;
	AUTO_FREE char *text = xasprintf("%s%s", joined, label_text(item->label));

	if (title && (most > 1 || is_title))
		page_add_heading(page, title, true, out);
	if (!is_title)
		page_add_heading(page, text, title && most < 2, out);
}

/* On two rows there is no room for large type, but there is for a graph of the full width. */
static bool lay_out_low(struct item_page *page, const struct item *item, const char *value,
			struct rows *out)
{
	int room = page->display.cols - page_cells(page, value) - 1;

	if (!item->spark.samples || page->display.rows < 2 || page->title ||
	    !page_fit_label(page, item, room - page_icon_cells(page)))
		return false;
	page_add_in_row(page, item, page->display.cols, rows_add(out));
	add_graph(item, page->display.rows - 1, out);
	return true;
}

/* A character module's tallest digits take all four rows, so the label has to stand beside them. */
static bool lay_out_tall(struct item_page *page, const struct item *item, const char *value,
			 struct rows *out)
{
	if (page->display.width || page->display.rows != TALL_MODULE_ROWS || page->title ||
	    item->spark.samples ||
	    !page_fit_label(page, item, page->display.cols - big_width(&page->display, value) - 1))
		return false;

	struct pieces *row = rows_add(out);

	pieces_add_text(row, label_text(item->label));
	pieces_add_text(row, "\t");
	pieces_add(row, (struct piece){ .kind = PIECE_BIG,
					.text = xstrdup(item->value.text),
					.rows = TALL_MODULE_ROWS });
	pieces_add_text(row, item->value.unit ? item->value.unit : "");
	return true;
}

static bool lay_out_large(struct item_page *page, const struct item *item, const char *value,
			  struct rows *out)
{
	int rows = page->display.rows, least_graph = item->spark.samples ? 1 : 0;
	int spare = rows - LEAST_BIG_ROWS - least_graph;

	if (spare < 1 || (!page->display.width && rows < TALL_MODULE_ROWS))
		return false;
	page->drops_title = true;
	add_headings(page, item, spare, out);

	int left = rows - (int)out->count, big = least_graph ? (left + 1) / 2 : left;
	int most =
		page->display.width ? MAX_BIG_PIXELS / cell_height(&page->display) : LEAST_BIG_ROWS;

	if (big > most && (least_graph || !page->display.width))
		big = most;
	if (big < LEAST_BIG_ROWS)
		big = LEAST_BIG_ROWS;
	if (!fits_big(page, value, big)) {
		rows_free(out);
		return false;
	}
	add_big(value, big, out);
	if (least_graph)
		add_graph(item, left - big, out);
	return true;
}

bool page_lay_out_single(struct item_page *page, bool picks_font, struct rows *out)
{
	const struct item *item = page->list.items;
	struct capabilities before = page->display;
	struct capabilities medium = display_in_font(&before, FONT_MEDIUM);

	if (!item->value.is_number && !before.width)
		return false;
	/* A graph needs the finer grid of the small font, unless the glass is tall. */
	if (picks_font && medium.rows >= (item->spark.samples ? 8 : 4))
		page->display = medium;

	AUTO_FREE char *value = page_value(page, item);
	bool is_done = lay_out_tall(page, item, value, out) ||
		       lay_out_large(page, item, value, out) || lay_out_low(page, item, value, out);

	if (!is_done)
		page->display = before;
	return is_done;
}
