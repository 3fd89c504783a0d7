/* Reads the items among a screen's rows, names them, and has them laid out. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "items/internal.h"
#include "proto/base/alloc.h"

enum { LEAST_FLEXIBLE_CELLS = 3, MAX_HISTORIES_BYTES = 15 * 1024 };

static bool has_namesake(const struct page_items *list, const struct item *item)
{
	for (const struct item *other = list->items; other < list->items + list->count; other++)
		if (!labels_differ(item->label, other->label) && strcmp(item->id, other->id) != 0)
			return true;
	return false;
}

/* Things that have the same name go by their ids instead: by what follows the domain, or if that is
 * not enough, by all of it. */
static void rename_namesakes(struct page_items *list, bool by_whole_id, struct label_title title)
{
	bool renames[MAX_PAGE_ITEMS];

	for (size_t i = 0; i < list->count; i++)
		renames[i] =
			!list->items[i].description.is_label && has_namesake(list, &list->items[i]);
	for (size_t i = 0; i < list->count; i++) {
		struct item *item = &list->items[i];
		const char *dot = item->is_entity && !by_whole_id ? strchr(item->id, '.') : NULL;
		struct description description = item->description;

		if (!renames[i])
			continue;
		description.area = description.device = NULL;
		description.name = name_from_id(dot ? dot : item->id);
		label_free(item->label);
		item->label = label_new(&description, &item->value, title);
		free(description.name);
	}
}

/* The page of one area needs no telling where it is, even with no row for a title. */
static void make_labels(struct item_page *page, const char *given_title)
{
	struct page_items *list = &page->list;
	struct label_title title = { list->area ? list->area : given_title,
				     list->area || page->title };

	for (struct item *item = list->items; item < list->items + list->count; item++)
		item->label = label_new(&item->description, &item->value, title);
	rename_namesakes(list, false, title);
	rename_namesakes(list, true, title);
	page->labels = xcalloc(list->count, sizeof(struct label *));
	for (size_t i = 0; i < list->count; i++)
		page->labels[i] = list->items[i].label;
}

static char *histories_of(const struct page_items *list, msec window)
{
	struct strbuf text = { 0 };
	size_t count = 0;

	if (list->unknown_count || list->is_pending)
		return NULL;
	for (size_t i = 0; window && i < list->count; i++) {
		const char *expression = list->items[i].history;

		if (expression && count++ < MAX_PAGE_GRAPHS &&
		    text.length + strlen(expression) < MAX_HISTORIES_BYTES)
			strbuf_printf(&text, "{{ %s | spark('%" PRId64 "ms') }}", expression,
				      window);
	}
	return strbuf_take(&text);
}

static bool is_blank_text(const struct piece *piece)
{
	return piece->kind == PIECE_TEXT && !piece->text[strspn(piece->text, " \n")];
}

static bool has_only_items(const struct pieces *row)
{
	bool has_item = false;

	for (size_t i = 0; i < row->count; i++) {
		const struct piece *piece = &row->items[i];

		if (piece->kind != PIECE_ITEM && !is_blank_text(piece))
			return false;
		has_item |= piece->kind == PIECE_ITEM;
	}
	return has_item;
}

/* The cells that the other pieces of a row leave for its items. */
static int room_in(const struct item_page *page, const struct pieces *row)
{
	int room = page->display.cols;

	for (size_t i = 0; i < row->count; i++) {
		const struct piece *piece = &row->items[i];

		if (piece->kind == PIECE_TEXT)
			room -= page_cells(page, piece->text);
		else if (piece->kind != PIECE_ITEM)
			room -= piece->cells ? piece->cells : LEAST_FLEXIBLE_CELLS;
	}
	return room;
}

/* One of a template's rows, with the items that it has named. */
struct item_row {
	struct pieces *pieces;
	const struct item *first, *end;
	bool splits; /* into a row for each item */
	int cells;   /* for each item, less a space between two */
};

/* Takes the items of that row off the start of *rest. */
static struct item_row take_row(const struct item_page *page, const struct rows *rows, size_t index,
				enum items_form form, const struct item **rest)
{
	struct item_row row = { &rows->items[index], *rest, *rest, .cells = page->display.cols };

	while (row.end < page->list.items + page->list.count && row.end->row == index)
		row.end++;
	*rest = row.end;
	row.splits = form == ITEMS_AS_ROWS && has_only_items(row.pieces);
	if (!row.splits && row.end > row.first)
		row.cells = (room_in(page, row.pieces) + 1) / (int)(row.end - row.first) - 1;
	return row;
}

/* Moves the row's other pieces to *out, with its items between them. */
static void fill_row(const struct item_page *page, struct item_row row, struct rows *out)
{
	const struct item *item = row.first;

	if (!row.splits)
		rows_add(out);
	for (size_t i = 0; i < row.pieces->count; i++) {
		struct piece *piece = &row.pieces->items[i];

		for (; item < row.end && item->piece == i; item++) {
			if (row.splits)
				rows_add(out);

			struct pieces *to = &out->items[out->count - 1];
			size_t added = to->count;

			if (!row.splits && item > row.first && item[-1].piece + 1 >= i)
				pieces_add_text(to, " ");
			page_add_in_row(page, item, row.cells, to);
			for (; added < to->count; added++)
				to->items[added].inverse = piece->inverse;
		}
		if (piece->kind != PIECE_ITEM && !row.splits) {
			pieces_add(&out->items[out->count - 1], *piece);
			*piece = (struct piece){ 0 };
		}
	}
}

static void fill_rows(struct item_page *page, const struct rows *rows, enum items_form form,
		      struct rows *out)
{
	const struct item *rest = page->list.items;
	bool spaces_units = items_want_spaces(&page->list);

	for (size_t i = 0; i < rows->count; i++) {
		struct item_row row = take_row(page, rows, i, form, &rest);

		for (const struct item *item = row.first; item < row.end; item++)
			spaces_units &= page_has_room_for_spaces(page, item, row.cells);
	}
	page->spaces_units = spaces_units;
	rest = page->list.items;
	for (size_t i = 0; i < rows->count; i++)
		fill_row(page, take_row(page, rows, i, form, &rest), out);
}

static bool has_items(const struct rows *rows)
{
	for (size_t row = 0; row < rows->count; row++)
		for (size_t i = 0; i < rows->items[row].count; i++)
			if (rows->items[row].items[i].kind == PIECE_ITEM)
				return true;
	return false;
}

static void show_as_missing(struct rows *rows)
{
	for (size_t index = 0; index < rows->count; index++) {
		const struct pieces *row = &rows->items[index];

		for (size_t i = 0; i < row->count; i++) {
			struct piece *piece = &row->items[i];

			if (piece->kind != PIECE_ITEM)
				continue;
			free(piece->text);
			*piece = (struct piece){ .kind = PIECE_TEXT,
						 .text = xstrdup(MISSING_ITEM_TEXT) };
		}
	}
}

static bool shows_titles(const struct capabilities *display)
{
	return display_in_font(display, display->own_font).rows > 2;
}

void items_lay_out(struct rows *rows, const struct items_style *style,
		   struct evaluation *evaluation)
{
	if (!evaluation->display || !has_items(rows)) {
		show_as_missing(rows);
		return;
	}

	struct item_page page = { .display = *evaluation->display };
	bool is_read = items_read(rows, style->graph, evaluation, &page.list);
	struct rows out = { 0 };

	if (!is_read) {
		evaluation->over_budget = true;
		missing_values_add(evaluation->missing, "the items",
				   "reading them passed the budget; use fewer patterns or areas");
	}
	/* While nothing is known but that items may come, the page must not claim a turn. */
	if (!is_read || (page.list.is_pending && page.list.unknown_count == page.list.count)) {
		show_as_missing(rows);
		page_items_free(&page.list);
		return;
	}
	if (style->form == ITEMS_AS_PAGE && shows_titles(&page.display))
		page.title = style->title ? style->title : page.list.area;
	/* The renderer finds the font of a template's rows, so they must fit the smallest. */
	if (style->picks_font)
		page.display = display_in_font(&page.display, FONT_SMALL);
	make_labels(&page, style->title);
	if (style->form != ITEMS_AS_PAGE)
		fill_rows(&page, rows, style->form, &out);
	else if (page.list.count)
		page_lay_out(&page, style->picks_font, evaluation, &out);
	if (style->histories)
		replace_text(style->histories, histories_of(&page.list, style->graph));
	rows_free(rows);
	*rows = out;
	free(page.labels);
	page_items_free(&page.list);
}

char *items_value_of(const char *name, struct evaluation *evaluation,
		     struct description *description)
{
	struct item_page page = { 0 };
	AUTO(rows) rows = { 0 };
	char *value = NULL;

	rows_add(&rows);
	pieces_add(rows.items, (struct piece){ .kind = PIECE_ITEM, .text = xstrdup(name) });
	if (items_read(&rows, 0, evaluation, &page.list) && page.list.count) {
		page.spaces_units = items_want_spaces(&page.list);
		description_fill(description, &page.list.items->description);
		value = page.list.items->value.text ? page_value(&page, page.list.items) : NULL;
	}
	page_items_free(&page.list);
	return value;
}
