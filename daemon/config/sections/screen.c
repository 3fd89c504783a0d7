/* The keys of [screen NAME]. */
#include <stdlib.h>
#include <string.h>

#include "board/explain.h"
#include "config/section.h"
#include "host/facts.h"
#include "items/items.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

#define SCREEN(member) offsetof(struct screen_spec, member)

static bool assign_screen_option(const struct assignment *assignment)
{
	enum option_id option =
		option_find(SCREEN_OPTIONS, assignment->key, strlen(assignment->key));
	struct options *options = assignment->field;

	options->given |= 1U << option;
	return option_specs[option].parse(assignment->value, options, assignment->error);
}

static bool assign_enabled(const struct assignment *assignment)
{
	bool *disabled = assignment->field, enabled;

	if (!parse_switch(assignment->value, &enabled, assignment->error))
		return false;
	*disabled = !enabled;
	return true;
}

/* The line break keeps a long value of one line from being read as a list with commas. */
static bool assign_items(const struct assignment *assignment)
{
	char **field = assignment->field;
	char *list = xasprintf("%s%s", assignment->value, assignment->is_long ? "\n" : "");

	*field = limited_page(list, assignment->error);
	free(list);

	struct template *template =
		*field ? items_parse(*field, &assignment->config->board.scope, assignment->error)
		       : NULL;
	bool compiles = template;

	template_free(template);
	return compiles;
}

/* clang-format off */
static const struct key keys[] = {
	{ "row", assign_row, SCREEN(rows),
	  KEY_NUMBERED | KEY_FREE_TEXT | KEY_MAY_BE_EMPTY | KEY_MAY_BE_SAVED,
	  "Time{{ fill }}{{ now().strftime('%H:%M') }}", "a template; up to row32" },
	{ "rows", assign_page, SCREEN(page),
	  KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "{% if now().hour < 12 %}Good morning{% endif %}", "one template for all rows, in place of row1 and on" },
	{ "items", assign_items, SCREEN(items), KEY_LONG | KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "sys.cpu, sys.ip as Address", "what to show, in place of rows; lcdmux lays it out" },
	{ "title", assign_screen_option, SCREEN(options),
	  KEY_FREE_TEXT | KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "Hall", "heads the items, on more than two rows" },
	{ "graph", assign_screen_option, SCREEN(options), KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "24h", "draw so much of each number's history beside it" },
	{ "enabled", assign_enabled, SCREEN(disabled), KEY_DEFAULT | KEY_MAY_BE_SAVED,
	  "yes", "no switches it off" },
	{ "when", assign_condition, SCREEN(when), KEY_MAY_BE_SAVED,
	  "now().hour >= 7", "take turns only while this holds" },
	{ "priority", assign_screen_option, SCREEN(options), KEY_MAY_BE_SAVED,
	  "normal", "only screens of the highest priority take turns" },
	{ "dwell", assign_screen_option, SCREEN(options), KEY_MAY_BE_SAVED,
	  "5s", "the length of its turn" },
	{ "overflow", assign_screen_option, SCREEN(options), KEY_MAY_BE_SAVED,
	  "scroll", "or cut" },
	{ "blink", assign_screen_option, SCREEN(options), KEY_MAY_BE_SAVED,
	  "off", "flash while it shows" },
	{ "color", assign_screen_option, SCREEN(options), KEY_MAY_BE_SAVED,
	  "green", "of the light while it shows" },
	{ "font", assign_screen_option, SCREEN(options), KEY_ALTERNATIVE | KEY_MAY_BE_SAVED,
	  "auto", "on an OLED: small, medium, large, huge, or the largest that fits" },
	{ 0 },
};
/* clang-format on */

static void init(void *item, const char *name)
{
	struct screen_spec *spec = item;

	*spec = (struct screen_spec){ .name = xstrdup(name), .has_rows = true };
	for (int row = 0; row < MAX_SCREEN_ROWS; row++)
		spec->is_template[row] = true;
}

static void prepare(const struct loader *loader)
{
	struct board_settings *board = &loader->config->board;

	board->screens = config_items(loader->config, &screen_section, &board->screen_count);
}

static bool may_have_big_type(const struct screen_spec *spec)
{
	for (int row = 0; row < MAX_SCREEN_ROWS; row++)
		if (spec->rows[row] && strstr(spec->rows[row], "big"))
			return true;
	return spec->page && strstr(spec->page, "big");
}

/* All screens share the budget of one run, so that no file can stall a reload or a save here. */
static void note_big_type(const struct loader *loader, const struct store *store,
			  struct screen *const *screens)
{
	const struct board_settings *board = &loader->config->board;
	struct evaluation evaluation = { .env = store_environment(store),
					 .charset = &board->display.charset,
					 .display = &board->display,
					 .next_change = NEVER };
	struct strbuf finding = { 0 };

	for (size_t i = 0; i < board->screen_count && evaluation.work < MAX_RUN_STEPS; i++) {
		const struct screen_spec *spec = &board->screens[i];
		/* NULL for a screen of config->base, which has had its note already. */
		const struct ini_line *header = loader_line_of(loader, "screen", spec->name, "");

		strbuf_clear(&finding);
		if (header && may_have_big_type(spec) &&
		    explain_big_type(screens[i], &evaluation, &finding))
			loader_note(loader, header, "screen %s: %s", spec->name, finding.data);
	}
	strbuf_free(&finding);
}

static void check_rows(const struct loader *loader, void *item)
{
	const struct screen_spec *spec = item;
	const char *key = spec->items ? "items" : "rows";
	const struct ini_line *line = loader_line_of(loader, "screen", spec->name, key);

	if (line && spec->items && spec->page)
		mistakes_add(loader->mistakes, line->at,
			     "items and rows are both given; keep one of the two");
	for (int row = 0; line && (spec->items || spec->page) && row < MAX_SCREEN_ROWS; row++)
		if (spec->rows[row])
			mistakes_add(loader->mistakes, line->at,
				     "%s and row%d are both given; keep one of the two", key,
				     row + 1);
}

/* Compiles the screens against an empty store. Sparklines share their histories, so only a store
 * can tell whether there are too many. */
static void complete(const struct loader *loader)
{
	if (loader->mistakes->count)
		return;

	const struct board_settings *board = &loader->config->board;
	struct screen **screens = xcalloc(board->screen_count, sizeof(struct screen *));
	struct compile_context context = { .scope = &board->scope };
	struct facts facts = { 0 };
	struct error error;

	context.store = store_new(facts_machine(&facts), context.now);
	store_configure(context.store, board->sources, board->source_count, &board->display.charset,
			context.now);
	for (size_t i = 0; i < board->screen_count; i++) {
		const char *name = board->screens[i].name;

		screens[i] = screen_new(name, ORIGIN_CONFIGURATION);
		if (!screen_apply_spec(screens[i], &board->screens[i], &context, &error))
			mistakes_add(loader->mistakes,
				     loader_line_of(loader, "screen", name, "")->at, "%s",
				     error.text);
	}
	note_big_type(loader, context.store, screens);
	for (size_t i = 0; i < board->screen_count; i++)
		screen_free(screens[i], context.store);
	free(screens);
	store_free(context.store);
}

static bool has_no_items(const struct config *config, const void *settings)
{
	const struct screen_spec *spec = settings;

	(void)config;
	return !spec->items;
}

static void note_clashes(const struct loader *loader)
{
	const struct board_settings *board = &loader->config->board;

	for (size_t i = 0; i < board->screen_count; i++) {
		const struct screen_spec *spec = &board->screens[i];
		const struct ini_line *line = loader_line_of(loader, "screen", spec->name, "items");
		char *clash = line ? items_find_clash(spec->items, &board->scope) : NULL;

		if (clash)
			loader_note(loader, line,
				    "%.70s is a field of the source of that name; for the entity, "
				    "write states.%.70s",
				    clash, clash);
		free(clash);
	}
}

static const struct no_effect_rule no_effect[] = {
	{ has_no_items, "title graph",
	  "only a page of items has it; add items, or remove the line" },
	{ display_has_no_color, "color", HAS_NO_COLOR },
	{ display_is_no_oled, "font", HAS_ONE_FONT },
	{ 0 },
};

static void release(void *item)
{
	screen_spec_free(item);
}

const struct section screen_section = {
	.name = "screen",
	.keys = keys,
	.size = sizeof(struct screen_spec),
	.limit = MAX_SCREENS,
	.check_name = check_name,
	.init = init,
	.may_be_saved = true,
	.prepare = prepare,
	.check = check_rows,
	.complete = complete,
	.no_effect = no_effect,
	.note = note_clashes,
	.release = release,
};
