#include "board/screen.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "board/screen_cache.h"
#include "items/items.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "text/text.h"

struct screen *screen_new(const char *name, enum origin origin)
{
	struct screen *screen = xcalloc(1, sizeof *screen);

	snprintf(screen->name, sizeof screen->name, "%s", name);
	screen->origin = origin;
	screen->options = default_screen_options;
	screen->cache = xcalloc(1, sizeof *screen->cache);
	return screen;
}

static void free_rows(struct user_text rows[MAX_SCREEN_ROWS], struct store *store)
{
	for (int i = 0; i < MAX_SCREEN_ROWS; i++)
		user_text_free(&rows[i], store);
}

void screen_free(struct screen *screen, struct store *store)
{
	if (!screen)
		return;
	free_rows(screen->rows, store);
	user_text_free(&screen->page, store);
	user_text_free(&screen->when, store);
	user_text_free(&screen->histories, store);
	screen_cache_clear(screen->cache);
	free(screen->cache);
	free(screen);
}

void screen_spec_free(struct screen_spec *spec)
{
	free(spec->name);
	free(spec->when);
	free(spec->page);
	free(spec->items);
	for (int i = 0; i < MAX_SCREEN_ROWS; i++)
		free(spec->rows[i]);
}

bool screen_spec_set_lines(struct screen_spec *spec, const char *bytes, bool are_templates,
			   struct error *error)
{
	AUTO_FREE char *text = text_clean(bytes, strlen(bytes));
	char *rest = text;

	spec->has_rows = true;
	if (are_templates && template_has_statement(text)) {
		spec->page = xstrdup(text);
		return true;
	}
	for (int i = 0; rest && i < MAX_SCREEN_ROWS; i++) {
		spec->rows[i] = xstrdup(strsep(&rest, "\n"));
		spec->is_template[i] = are_templates;
	}
	return !rest || !rest[strspn(rest, "\n")] ||
	       refuse_as(error, ERROR_TOO_LONG,
			 "the text is past the limit of %d rows; use a second screen",
			 MAX_SCREEN_ROWS);
}

static bool replace_rows(struct screen *screen, const struct screen_spec *spec,
			 const struct compile_context *context, struct error *error)
{
	struct user_text rows[MAX_SCREEN_ROWS] = { 0 }, page;

	if (!user_text_make(&page, spec->items ? USER_TEXT_ITEMS : USER_TEXT_PAGE,
			    spec->items ? spec->items : spec->page, context, error))
		return false;
	for (int i = 0; i < MAX_SCREEN_ROWS; i++) {
		enum user_text_kind kind =
			spec->is_template[i] ? USER_TEXT_TEMPLATE : USER_TEXT_PLAIN;

		if (!user_text_make(&rows[i], kind, spec->rows[i], context, error)) {
			user_text_free(&page, context->store);
			free_rows(rows, context->store);
			return refuse_as(error, error->code, "row %d: %s", i + 1, error->text);
		}
	}
	free_rows(screen->rows, context->store);
	memcpy(screen->rows, rows, sizeof rows);
	user_text_free(&screen->page, context->store);
	screen->page = page;
	return true;
}

bool screen_set_row(struct screen *screen, int row, enum user_text_kind kind, const char *text,
		    const struct compile_context *context, struct error *error)
{
	if (row == ALL_ROWS) {
		AUTO(screen_spec) spec = { 0 };

		return screen_spec_set_lines(&spec, text ? text : "", kind == USER_TEXT_TEMPLATE,
					     error) &&
		       replace_rows(screen, &spec, context, error);
	}
	if (!user_text_replace(&screen->rows[row - 1], kind, text, context, error))
		return false;
	user_text_free(&screen->page, context->store);
	return true;
}

bool screen_set_items(struct screen *screen, const char *items,
		      const struct compile_context *context, struct error *error)
{
	AUTO(screen_spec) spec = { .items = xstrdup(items) };

	return replace_rows(screen, &spec, context, error);
}

const char *screen_items(const struct screen *screen)
{
	return screen->page.kind == USER_TEXT_ITEMS ? screen->page.text : NULL;
}

/* Past the limit of histories the page does without, and `why` tells of the mistake. */
bool screen_follow_histories(struct screen *screen, const struct compile_context *context)
{
	const char *wanted =
		screen_items(screen) && !screen->disabled ? screen->cache->histories : "";
	bool differs =
		wanted && strcmp(wanted, screen->histories.text ? screen->histories.text : "") != 0;
	struct compile_context lenient = *context;
	struct error never;

	lenient.lenient = true;
	if (differs)
		user_text_replace(&screen->histories, USER_TEXT_PAGE, wanted, &lenient, &never);
	replace_text(&screen->cache->histories, NULL);
	return differs;
}

bool screen_apply_spec(struct screen *screen, const struct screen_spec *spec,
		       const struct compile_context *context, struct error *error)
{
	struct user_text when;

	if (!user_text_make(&when, USER_TEXT_CONDITION, spec->when, context, error))
		return refuse_as(error, error->code, "when: %s", error->text);
	if (spec->has_rows && !replace_rows(screen, spec, context, error)) {
		user_text_free(&when, context->store);
		return false;
	}
	user_text_free(&screen->when, context->store);
	screen->when = when;
	screen->disabled = spec->disabled;
	screen->options = default_screen_options;
	options_overlay(&screen->options, &spec->options);
	return true;
}

const char *screen_origin_name(const struct screen *screen)
{
	if (screen->origin == ORIGIN_EXTERNAL)
		return screen->external.service;
	return screen->origin == ORIGIN_PUSHED ? "pushed" : "configuration";
}

int screen_row_count(const struct screen *screen)
{
	int count = MAX_SCREEN_ROWS;

	while (count > 0 && !screen->rows[count - 1].text)
		count--;
	return count;
}

static bool has_more_than_dashes(const struct rows *rows)
{
	for (const struct pieces *row = rows->items; row < rows->items + rows->count; row++)
		for (const struct piece *piece = row->items; piece < row->items + row->count;
		     piece++)
			if (piece->kind != PIECE_TEXT || piece->text[strspn(piece->text, "- \t\n")])
				return true;
	return false;
}

/* A page takes its turn only if it has rows, which is a condition too. While all that it prints is
 * pending, it stays as it was, unless a true `when` speaks for it. */
struct row_count screen_count_rows(const struct screen *screen, struct evaluation *evaluation,
				   struct rows *page)
{
	*page = (struct rows){ 0 };
	if (screen->disabled || !screen->page.text)
		return (struct row_count){ screen->disabled ? 0 : screen_row_count(screen), true,
					   false };
	evaluation->is_pending = false;
	screen_render_all(screen, evaluation, page);

	bool is_known = !evaluation->is_pending || screen->when.text || has_more_than_dashes(page);

	return (struct row_count){ (int)page->count,
				   is_known ? page->count > 0 : screen->visibility.wanted,
				   evaluation->over_budget };
}

struct visibility screen_test_condition(const struct screen *screen, struct evaluation *evaluation)
{
	const char *when = screen->when.text ? screen->when.text : "";
	struct visibility visibility = { .condition = hash_add(HASH_START, when, strlen(when)) };

	if (screen->disabled)
		return (struct visibility){ 0 };
	visibility.when_is_true = user_text_holds(&screen->when, evaluation);
	visibility.is_pending = evaluation->is_pending;
	/* So an alarm neither starts nor ends because its value is being fetched anew. */
	if (visibility.is_pending)
		visibility.when_is_true = screen->visibility.when_is_true &&
					  screen->visibility.condition == visibility.condition;
	visibility.over_budget = evaluation->over_budget;
	return visibility;
}

struct visibility visibility_with_rows(struct visibility visibility, struct row_count count)
{
	visibility.rows = count.rows;
	visibility.wanted = visibility.when_is_true && count.is_enough;
	visibility.over_budget |= count.over_budget;
	return visibility;
}

int screen_part_count(int rows, int panel_rows)
{
	return rows ? (rows + panel_rows - 1) / panel_rows : 1;
}

struct rows screen_part_of(const struct rows *all, int part, const struct capabilities *display)
{
	size_t height = (size_t)display->rows, first = (size_t)part * height;

	if (display->width)
		return *all;
	if (first >= all->count)
		return (struct rows){ 0 };
	return (struct rows){ all->items + first, .count = MIN(all->count - first, height) };
}

msec screen_expiry(const struct screen *screen)
{
	return after(screen->named_at, screen->options.ttl);
}

enum font screen_font(const struct screen *screen, const struct capabilities *display)
{
	if (option_in(screen->options.given, OPTION_FONT))
		return screen->options.font;
	return screen_items(screen) ? FONT_AUTO : display->own_font;
}

static void lay_out_items(enum font font, const struct screen *screen,
			  struct evaluation *evaluation, struct rows *rows)
{
	const struct options *options = &screen->options;
	struct items_style style = { screen->page.text ? ITEMS_AS_ROWS : ITEMS_IN_PLACE,
				     .picks_font = font == FONT_AUTO };
	AUTO_FREE char *title = NULL;

	if (screen_items(screen)) {
		if (*options->title)
			title = text_clean(options->title, strlen(options->title));
		style.form = ITEMS_AS_PAGE;
		style.title = title;
		style.graph = options->graph;
		style.histories = &screen->cache->histories;
	}
	items_lay_out(rows, &style, evaluation);
}

/* The font decides how wide a character is, and whether a QR code fits. */
void screen_render_in(enum font font, const struct screen *screen, struct evaluation *evaluation,
		      struct rows *out)
{
	const struct capabilities *own = evaluation->display, display = display_in_font(own, font);

	evaluation->display = &display;
	evaluation->charset = &display.charset;
	*out = (struct rows){ 0 };
	if (screen->page.text)
		user_text_render_page(&screen->page, evaluation, out);
	for (int row = 0, count = screen_row_count(screen); row < count; row++)
		user_text_render_raw(&screen->rows[row], evaluation, rows_add(out));
	lay_out_items(font, screen, evaluation, out);
	evaluation->display = own;
	evaluation->charset = &own->charset;
}

void screen_render_all(const struct screen *screen, struct evaluation *evaluation, struct rows *out)
{
	enum font font = screen_font(screen, evaluation->display);

	screen_render_in(font, screen, evaluation, out);
	if (font < FONT_LARGE && page_needs_scripts(evaluation->display, out)) {
		rows_free(out);
		screen_render_in(FONT_LARGE, screen, evaluation, out);
	}
}

/* The labels of items are fitted together, so such rows cannot be rendered a part at a time. */
static bool rows_have_items(const struct screen *screen)
{
	for (int i = 0; i < MAX_SCREEN_ROWS; i++)
		if (screen->rows[i].template && template_has_items(screen->rows[i].template))
			return true;
	return false;
}

void screen_render(const struct screen *screen, int part, struct evaluation *evaluation,
		   struct rows *out)
{
	int panel_rows = evaluation->display->rows;
	AUTO(rows) page = { 0 };

	if (evaluation->display->width) {
		screen_render_all(screen, evaluation, out);
		return;
	}
	*out = (struct rows){ xcalloc((size_t)panel_rows, sizeof *out->items),
			      .count = (size_t)panel_rows };
	if (screen->page.text || rows_have_items(screen))
		screen_render_all(screen, evaluation, &page);
	for (size_t row = 0; row < out->count; row++) {
		size_t index = (size_t)part * out->count + row;

		if (index < page.count) {
			out->items[row] = page.items[index];
			page.items[index] = (struct pieces){ 0 };
		} else if (index < MAX_SCREEN_ROWS) {
			user_text_render(&screen->rows[index], evaluation, &out->items[row]);
		}
	}
}
