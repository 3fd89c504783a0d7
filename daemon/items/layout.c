/* Fits items into rows: a whole page of them, or those that stand in a template's rows. */
#include <string.h>
#include <sys/param.h>

#include "items/internal.h"
#include "proto/base/alloc.h"
#include "text/canvas.h"
#include "text/text.h"

enum {
	MAX_UNIT_BYTES = 40,
	LEAST_SPARK = 4,
	/* The least room in which a label scrolls beside its value: if it could have a row of its
	 * own instead, and if it could not. */
	FAIR_WINDOW = 10,
	LEAST_WINDOW = 4,
	STEPS_TO_PLACE = 200,
};

int page_cells(const struct item_page *page, const char *text)
{
	return (int)text_to_cells(&page->display.charset, text, NULL, 0);
}

char *page_value(const struct item_page *page, const struct item *item)
{
	const char *text = item->value.text, *unit = item->value.unit;

	if (!text)
		return xstrdup(MISSING_ITEM_TEXT);

	int kept = (int)text_bytes_within(text, MAX_TEXT_CHARACTERS);
	int unit_kept = unit ? (int)text_bytes_within(unit, MAX_UNIT_BYTES) : 0;
	bool is_spaced = unit && page->spaces_units && strcmp(unit, "°") != 0;
	char *value = xasprintf("%.*s%s%s%.*s", kept, text, text[kept] ? "…" : "",
				is_spaced ? " " : "", unit_kept, unit ? unit : "");

	for (char *gap = value; (gap = strpbrk(gap, "\t\n"));)
		*gap = ' ';
	return value;
}

static int value_cells(const struct item_page *page, const struct item *item)
{
	AUTO_FREE char *value = page_value(page, item);
	return page_cells(page, value);
}

bool page_fit_label(const struct item_page *page, const struct item *item, int cells)
{
	return label_fit(item->label,
			 &(struct label_room){ &page->display.charset, cells, page->drops_title,
					       page->labels, page->list.count });
}

static int label_cells(const struct item_page *page, const struct item *item)
{
	return page_cells(page, label_text(item->label));
}

/* Label and value stay pieces of their own, since one may be read from the right. */
static void add_piece(struct pieces *row, enum piece_kind kind, const char *text)
{
	pieces_add(row, (struct piece){ .kind = kind, .text = xstrdup(text) });
}

static void add_blanks(struct pieces *row, int count)
{
	pieces_add(row, (struct piece){ .kind = PIECE_TEXT, .text = xasprintf("%*s", count, "") });
}

void page_add_icon(const struct item_page *page, const struct item *item, struct pieces *row)
{
	static const struct charset built_in;
	const char *names[] = { item->value.icon, item->description.device_class,
				item->description.domain, item->value.is_number ? "gauge" : NULL };
	struct strbuf text = { 0 };
	uint32_t icon = 0;

	if (!page->display.width)
		return;
	for (size_t i = 0; !icon && i < ARRAY_LEN(names); i++)
		icon = names[i] ? charset_icon(&built_in, names[i]) : 0;
	strbuf_put_utf8(&text, icon ? icon : U'•');
	strbuf_putc(&text, ' ');
	pieces_add(row, (struct piece){ .kind = PIECE_TEXT, .text = strbuf_take(&text) });
}

void page_add_heading(const struct item_page *page, const char *text, bool is_band,
		      struct rows *out)
{
	struct pieces *row = rows_add(out);
	bool fits = page_cells(page, text) <= page->display.cols;

	pieces_add(row, (struct piece){ .kind = fits ? PIECE_TEXT : PIECE_SCROLL,
					.text = xasprintf(fits ? "\t%s\t" : "%s", text),
					.inverse = is_band });
}

void add_spark(struct pieces *row, const struct item *item, int cells, int rows)
{
	struct piece spark = item->spark;
	size_t bytes = spark.sample_count * sizeof *spark.samples;

	spark.samples = memcpy(xcalloc(1, bytes), item->spark.samples, bytes);
	spark.cells = cells;
	spark.rows = rows;
	pieces_add(row, spark);
}

/* The label, as it has been fitted, and the value in so many cells of one row. */
static void add_side_by_side(const struct item_page *page, const struct item *item, int cells,
			     struct pieces *row)
{
	const char *label = label_text(item->label);
	AUTO_FREE char *value = page_value(page, item);
	int room = cells - page_cells(page, value) - 1;

	if (page_cells(page, label) <= room) {
		add_piece(row, PIECE_TEXT, label);
		add_piece(row, PIECE_TEXT, " \t");
		add_piece(row, PIECE_TEXT, value);
	} else if (room >= LEAST_WINDOW) {
		add_piece(row, PIECE_SCROLL, label);
		add_blanks(row, 1);
		add_piece(row, PIECE_TEXT, value);
	} else {
		pieces_add(row, (struct piece){ .kind = PIECE_SCROLL,
						.text = xasprintf("%s %s", label, value) });
	}
}

/* A whole page */

/* How a page has come out. */
struct outcome {
	int parts;
	int scrolled_cells; /* that are out of sight */
	int flaws; /* lossy labels, labels in a row of their own, and sparks without room */
	int label_cells;
};

static int body_rows(const struct item_page *page)
{
	return page->display.rows - (page->title != NULL);
}

static int row_cells(const struct item_page *page)
{
	return page->display.cols - page_icon_cells(page);
}

static bool overflows_row(const struct item_page *page, const struct item *item)
{
	return label_cells(page, item) + 1 + value_cells(page, item) > row_cells(page);
}

/* Fits the label, and decides whether it gets a row of its own. */
static void place(const struct item_page *page, struct item *item, struct outcome *outcome)
{
	int value = value_cells(page, item), beside = row_cells(page) - value - 1;
	bool can_split = body_rows(page) > 1;

	item->has_two_rows = false;
	if (item->spark.samples && page_fit_label(page, item, beside - LEAST_SPARK - 1) &&
	    !label_is_lossy(item->label))
		return;
	outcome->flaws += item->spark.samples != NULL;
	if (page_fit_label(page, item, beside))
		return;

	bool fits_alone = can_split && page_fit_label(page, item, page->display.cols);

	item->has_two_rows = fits_alone || (can_split && beside < FAIR_WINDOW);
	if (!fits_alone)
		outcome->scrolled_cells += label_cells(page, item) -
					   (item->has_two_rows ? page->display.cols : beside);
	if (value > row_cells(page))
		outcome->scrolled_cells += value - row_cells(page);
}

/* Returns the item after the part that starts with `first`. *spare gets its empty rows. */
static size_t end_of_part(const struct item_page *page, size_t first, int *spare)
{
	const struct item *items = page->list.items;
	size_t end = first;

	*spare = body_rows(page);
	for (; end < page->list.count && 1 + items[end].has_two_rows <= *spare; end++)
		*spare -= 1 + items[end].has_two_rows;
	return end;
}

static struct outcome place_all(const struct item_page *page, struct evaluation *evaluation)
{
	struct outcome outcome = { 0 };
	int spare;

	evaluation->work += page->list.count * (STEPS_TO_PLACE + page->list.count / 4);
	for (size_t i = 0; i < page->list.count; i++)
		label_reset(page->labels[i]);
	for (size_t i = 0; i < page->list.count; i++) {
		struct item *item = &page->list.items[i];

		place(page, item, &outcome);
		outcome.flaws += item->has_two_rows + label_is_lossy(item->label);
		outcome.label_cells += label_cells(page, item);
	}
	for (size_t first = 0; first < page->list.count; first = end_of_part(page, first, &spare))
		outcome.parts++;
	return outcome;
}

/* If one label has to lose the title's words, all do, so that they read alike. */
static struct outcome place_alike(struct item_page *page, struct evaluation *evaluation)
{
	page->drops_title = page->list.area;
	for (size_t i = 0; page->title && !page->drops_title && i < page->list.count; i++) {
		const struct item *item = &page->list.items[i];

		label_reset(item->label);
		page->drops_title = overflows_row(page, item);
	}
	return place_all(page, evaluation);
}

static bool is_better(struct outcome a, struct outcome b)
{
	if (a.parts != b.parts)
		return a.parts < b.parts;
	return a.scrolled_cells != b.scrolled_cells ? a.scrolled_cells < b.scrolled_cells
						    : a.flaws < b.flaws;
}

/* The largest that is no worse than a smaller one. */
static void pick_font(struct item_page *page, enum font least, struct evaluation *evaluation)
{
	struct capabilities best = display_in_font(&page->display, least);
	struct outcome to_beat = { 0 };

	for (enum font font = least; font <= FONT_HUGE; font++) {
		page->display = display_in_font(&best, font);
		if (font > least && (page->display.font < font || body_rows(page) < 1 ||
				     body_rows(page) * to_beat.parts < (int)page->list.count))
			break;

		struct outcome outcome = place_alike(page, evaluation);

		if (font == least || !is_better(to_beat, outcome)) {
			best = page->display;
			to_beat = outcome;
		}
	}
	page->display = best;
}

bool items_want_spaces(const struct page_items *list)
{
	bool is_wanted = false;

	for (size_t i = 0; i < list->count; i++) {
		const char *unit = list->items[i].value.unit;

		if (list->items[i].spark.samples)
			return false;
		is_wanted |= unit && strcmp(unit, "%") != 0 && strcmp(unit, "°") != 0;
	}
	return is_wanted;
}

/* Units get their spaces only if that costs nothing. */
static void place_finally(struct item_page *page, struct evaluation *evaluation)
{
	struct outcome tight = place_alike(page, evaluation);

	if (!items_want_spaces(&page->list))
		return;
	page->spaces_units = true;

	struct outcome spaced = place_alike(page, evaluation);

	if (memcmp(&spaced, &tight, sizeof tight) != 0) {
		page->spaces_units = false;
		place_alike(page, evaluation);
	}
}

/* The cells on either side of a spark. */
struct margins {
	int label, value;
};

static int spark_cells(const struct item_page *page, struct margins margins)
{
	return row_cells(page) - margins.label - margins.value - 2;
}

static struct margins margins_of(const struct item_page *page, const struct item *item)
{
	return (struct margins){ item->has_two_rows ? -1 : label_cells(page, item),
				 value_cells(page, item) };
}

/* Wide enough for every item that has room for a spark, so that the sparks stand in a column. */
static struct margins common_margins(const struct item_page *page)
{
	struct margins common = { 0 };

	for (size_t i = 0; i < page->list.count; i++) {
		const struct item *item = &page->list.items[i];
		struct margins own = margins_of(page, item);

		if (!item->spark.samples || spark_cells(page, own) < LEAST_SPARK)
			continue;
		common.label = MAX(common.label, own.label);
		common.value = MAX(common.value, own.value);
	}
	return common;
}

static void add_item(const struct item_page *page, const struct item *item, struct margins common,
		     struct rows *out)
{
	const char *label = label_text(item->label);
	struct margins own = margins_of(page, item);
	bool has_spark = item->spark.samples && spark_cells(page, own) >= LEAST_SPARK;
	struct margins margins =
		item->has_two_rows || spark_cells(page, common) < LEAST_SPARK ? own : common;

	if (item->has_two_rows)
		add_piece(rows_add(out),
			  label_cells(page, item) > page->display.cols ? PIECE_SCROLL : PIECE_TEXT,
			  label);

	struct pieces *row = rows_add(out);

	page_add_icon(page, item, row);
	if (!item->has_two_rows && !has_spark) {
		add_side_by_side(page, item, row_cells(page), row);
		return;
	}

	AUTO_FREE char *value = page_value(page, item);

	if (!item->has_two_rows) {
		add_piece(row, PIECE_TEXT, label);
		add_blanks(row, margins.label - own.label + 1);
	}
	if (has_spark)
		add_spark(row, item, spark_cells(page, margins), 0);
	if (own.value <= row_cells(page))
		add_piece(row, PIECE_TEXT, "\t");
	add_piece(row, own.value <= row_cells(page) ? PIECE_TEXT : PIECE_SCROLL, value);
}

static void add_parts(const struct item_page *page, struct rows *out)
{
	struct margins common = common_margins(page);
	int spare;

	for (size_t i = 0; i < page->list.count;) {
		while (out->count % (size_t)page->display.rows)
			rows_add(out);
		if (page->title)
			page_add_heading(page, page->title, true, out);
		for (size_t end = end_of_part(page, i, &spare); i < end; i++) {
			struct item *item = &page->list.items[i];

			if (spare && !item->has_two_rows && overflows_row(page, item)) {
				item->has_two_rows = true;
				spare--;
			}
			add_item(page, item, common, out);
		}
	}
}

static bool needs_scripts(const struct item_page *page)
{
	const struct scripts *scripts = page->display.rasterizer->scripts;
	bool found = page->title && text_needs_scripts(scripts, page->title);

	for (size_t i = 0; !found && i < page->list.count; i++) {
		const char *value = page->list.items[i].value.text;

		found = text_needs_scripts(scripts, label_text(page->labels[i])) ||
			(value && text_needs_scripts(scripts, value));
	}
	return found;
}

void page_lay_out(struct item_page *page, bool picks_font, struct evaluation *evaluation,
		  struct rows *out)
{
	picks_font = picks_font && page->display.width;

	enum font least = picks_font && needs_scripts(page) ? FONT_LARGE : FONT_SMALL;

	if (picks_font)
		page->display = display_in_font(&page->display, least);
	if (page->display.rows < 2)
		page->title = NULL;
	if (page->list.count > 1 ||
	    !page_lay_out_single(page, picks_font && least == FONT_SMALL, out)) {
		if (picks_font)
			pick_font(page, least, evaluation);
		place_finally(page, evaluation);
		add_parts(page, out);
	}
	out->has_font = picks_font;
	out->font = page->display.font;
}

/* Items in a template's row */

void page_add_in_row(const struct item_page *page, const struct item *item, int cells,
		     struct pieces *row)
{
	cells -= page_icon_cells(page);
	page_fit_label(page, item, cells - value_cells(page, item) - 1);
	page_add_icon(page, item, row);
	add_side_by_side(page, item, cells, row);
}

bool page_has_room_for_spaces(const struct item_page *page, const struct item *item, int cells)
{
	return !item->value.unit ||
	       page_icon_cells(page) + label_cells(page, item) + 2 + value_cells(page, item) <=
		       cells;
}
