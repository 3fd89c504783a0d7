/* What holds for every page of items: random pages of the names in names.txt, on every size of
 * display. Each value is a number or word of its own, by which its item is found on the page. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "board/screen.h"
#include "display/driver.h"
#include "items/words.h"
#include "proto/base/alloc.h"
#include "tests/board/simulation.h"
#include "text/text.h"

enum { MAX_NAMES = 512, MAX_ITEMS = 12, PAGES_PER_DISPLAY = 60 };
enum { AREA, DEVICE, NAME, UNIT, PART_COUNT };

static struct name {
	char *parts[PART_COUNT];
	char line[200];
} names[MAX_NAMES];
static size_t name_count;
static unsigned seed = 1;
static char *small_short_forms;

static struct page {
	const char *title;
	size_t count;
	struct shown {
		const struct name *name;
		char value[40];
		char *label; /* as found, in small letters */
	} items[MAX_ITEMS];
	struct rows rows;
	struct capabilities display; /* in the page's font */
} page;

#define check(holds)                                                                   \
	do {                                                                           \
		if (!(holds))                                                          \
			fail_msg("%s, on %dx%d cells:\n%s", #holds, page.display.cols, \
				 page.display.rows, page_text());                      \
	} while (0)

static const char *page_text(void)
{
	static struct strbuf text;

	strbuf_clear(&text);
	for (const struct pieces *row = page.rows.items; row < page.rows.items + page.rows.count;
	     row++) {
		for (size_t i = 0; i < row->count; i++)
			strbuf_printf(&text, "[%s]", row->items[i].text ? row->items[i].text : "");
		strbuf_putc(&text, '\n');
	}
	return strbuf_text(&text);
}

static size_t pick(size_t count)
{
	return (size_t)rand_r(&seed) % count;
}

static int read_names(void **state)
{
	FILE *file = fopen(NAMES, "r");

	(void)state;
	while (file && name_count < MAX_NAMES &&
	       fgets(names[name_count].line, sizeof names->line, file)) {
		char *rest = names[name_count].line;

		if (*rest == '#')
			continue;
		for (int i = 0; i < PART_COUNT; i++) {
			char *part = strsep(&rest, "|\n");

			names[name_count].parts[i] = *part ? part : NULL;
		}
		name_count++;
	}
	return !file || fclose(file) || name_count < 200;
}

static char *lower(const char *text)
{
	struct strbuf out = { 0 };

	for (int32_t letter; *text;) {
		text += utf8proc_iterate((const uint8_t *)text, -1, &letter);
		strbuf_put_utf8(&out, (uint32_t)utf8proc_tolower(letter));
	}
	return strbuf_take(&out);
}

static char *whole_name(const struct name *name)
{
	struct strbuf text = { 0 };

	for (int i = AREA; i <= NAME; i++)
		strbuf_printf(&text, " %s ", name->parts[i] ? name->parts[i] : "");
	return strbuf_take(&text);
}

/* Neighbours in the file are of one home, and so are the most alike. */
static void make_page(struct simulation *sim)
{
	size_t at = pick(name_count);
	bool has_parts = pick(2);
	struct strbuf line = { 0 };

	send_lines(sim, "screen p items=");
	page.count = 2 + pick(MAX_ITEMS - 1);
	page.title = pick(2) ? names[at].parts[AREA] : NULL;
	strbuf_printf(&line, "screen p graph=%s title=\"%s\" items=", pick(4) ? "off" : "1h",
		      page.title ? page.title : "");
	for (size_t i = 0; i < page.count; i++, at = (at + 1 + pick(3)) % name_count) {
		struct shown *item = &page.items[i];
		char *const *parts = names[at].parts, *joined = whole_name(&names[at]), source[8];
		struct description description = { .name = joined, .unit = parts[UNIT] };

		if (has_parts)
			description = (struct description){ parts[AREA], parts[DEVICE], parts[NAME],
							    .unit = parts[UNIT] };
		item->name = &names[at];
		snprintf(source, sizeof source, "s%c", (int)('a' + i));
		if (parts[UNIT])
			snprintf(item->value, sizeof item->value, "%zu.%.*s", 71 + i,
				 1 + (int)pick(3), "345");
		else
			snprintf(item->value, sizeof item->value, "Q%c%.*s", (int)('a' + i),
				 (int)pick(25), "bcdefghijklmnopqrstuvwxyz");
		store_announce(board_store(sim->board), source, &description, sim->now);
		publish(sim, source, item->value);
		strbuf_printf(&line, "%s,", source);
		free(joined);
	}
	send_lines(sim, line.data);
	advance(sim, 1);
	strbuf_free(&line);
}

static int cells_of(const char *text)
{
	return (int)text_to_cells(&page.display.charset, text, NULL, 0);
}

static bool is_in_name(const char *word, const char *name)
{
	char *spaced = xasprintf(" %s ", word), *listed = xasprintf("=%s|", word);
	char *stem = xasprintf(" %s", word);
	size_t length = strlen(word);
	bool found = strstr(name, spaced) || strstr(small_short_forms, listed) ||
		     (length > 4 && strcmp(word + length - 4, "temp") == 0 && strstr(name, stem)) ||
		     strstr(word, "feuchte");

	free(spaced), free(listed), free(stem);
	return found;
}

static void check_label(struct shown *item, const char *label)
{
	char *whole = whole_name(item->name), *name = lower(whole), *words = lower(label);
	bool goes_by_id = strlen(label) == 2 && *label == 'S';

	item->label = lower(label);
	check(*label);
	for (char *rest = words; rest && !goes_by_id;)
		check(is_in_name(strsep(&rest, " "), name));
	for (const struct shown *other = page.items; other < item; other++)
		check(strcmp(other->label, item->label) != 0);
	free(whole), free(name), free(words);
}

/* What does not scroll fits its row, and so is not cut. */
static void check_width(const struct pieces *row)
{
	int cells = 0;

	for (size_t i = 0; i < row->count; i++) {
		const struct piece *piece = &row->items[i];

		if (piece->kind == PIECE_TEXT)
			cells += cells_of(piece->text) - (strchr(piece->text, '\t') != NULL) -
				 (strchr(piece->text, '\t') != strrchr(piece->text, '\t'));
		else
			cells += piece->cells ? piece->cells : 1;
	}
	check(cells <= page.display.cols);
}

struct walk {
	struct shown *next;
	const char *label; /* that waits for its value */
	int spaced, tight;
};

static void check_value(struct walk *walk, const struct pieces *row, const struct piece *piece,
			const char *value)
{
	const char *unit = walk->next->name->parts[UNIT],
		   *after = value + strlen(walk->next->value);
	char *label = value > piece->text ? xstrndup(piece->text, (size_t)(value - piece->text - 1))
					  : NULL;

	check(strcmp(after + (*after == ' '), unit ? unit : "") == 0);
	walk->spaced += unit && *after == ' ';
	walk->tight += unit && *after != ' ';
	if (label)
		check(value[-1] == ' ' && page.display.rows - (page.title != NULL) < 2);
	else if (piece->kind == PIECE_SCROLL)
		check(cells_of(value) > page.display.cols - (page.display.width ? 2 : 0));
	else
		check(piece > row->items && strpbrk(piece[-1].text, " \t"));
	check_label(walk->next++, label ? label : walk->label ? walk->label : "");
	walk->label = NULL;
	free(label);
}

static void check_row(struct walk *walk, const struct pieces *row)
{
	for (size_t i = 0; i < row->count; i++) {
		const struct piece *piece = &row->items[i];
		const char *text = piece->text ? piece->text : "";
		bool is_icon = page.display.width && piece == row->items && row->count > 1;

		if (is_icon || !text[strspn(text, " \t")])
			continue;
		check(walk->next < page.items + page.count);

		const char *value = strstr(text, walk->next->value);

		if (value) {
			check(!page.display.width || text_count(row->items->text) == 2);
			check_value(walk, row, piece, value);
		} else {
			check(!walk->label);
			walk->label = text;
		}
	}
}

static void check_page(void)
{
	struct walk walk = { .next = page.items };

	for (size_t i = 0; i < page.rows.count; i++) {
		const struct pieces *row = &page.rows.items[i];
		bool starts_part = i % (size_t)page.display.rows == 0;

		check_width(row);
		check(!starts_part || (row->count && !walk.label));
		if (starts_part && page.title)
			check(row->items->inverse && strstr(row->items->text, page.title));
		else
			check_row(&walk, row);
	}
	check(walk.next == page.items + page.count);
	check(!walk.spaced || !walk.tight);
}

static void check_display(const char *model, const char *size)
{
	struct strbuf config = { 0 };

	strbuf_printf(&config, "[display]\nmodel = %s\nsize = %s\n", model, size);
	for (int letter = 'a'; letter < 'a' + MAX_ITEMS; letter++)
		strbuf_printf(&config, "[source s%c]\ntopic = s%c\n", letter, letter);

	struct simulation *sim = simulation_new(config.data);
	const struct capabilities *own = &sim->config->board.display;

	for (int i = 0; i < PAGES_PER_DISPLAY; i++) {
		make_page(sim);

		struct evaluation evaluation = board_evaluation(sim->board, sim->now);

		screen_render_all(screens_find(board_status(sim->board).screens, "p"), &evaluation,
				  &page.rows);
		page.display = page_display(own, FONT_AUTO, FONT_HUGE, &page.rows);
		if (own->rows <= 2 || page.display.rows < 2)
			page.title = NULL;
		check_page();
		rows_free(&page.rows);
		for (size_t k = 0; k < page.count; k++)
			free(page.items[k].label);
	}
	simulation_free(sim);
	strbuf_free(&config);
}

static void on_character_modules(void **state)
{
	static const char *const sizes[] = { "8x1",  "16x1", "8x2",  "12x2", "16x2",
					     "20x2", "24x2", "40x2", "16x4", "20x4" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(sizes); i++)
		check_display("hd44780", sizes[i]);
}

static void on_oleds(void **state)
{
	static const char *const sizes[] = {
		"64x32", "64x48", "72x40", "96x16", "128x32", "128x64"
	};

	(void)state;
	if (!model_named("ssd1306"))
		skip();
	for (size_t i = 0; i < ARRAY_LEN(sizes); i++)
		check_display("ssd1306", sizes[i]);
	check_display("sh1107", "128x128");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(on_character_modules),
		cmocka_unit_test(on_oleds),
	};

	small_short_forms = lower(short_forms);
	return cmocka_run_group_tests(tests, read_names, NULL);
}
