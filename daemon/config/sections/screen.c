/* The keys of [screen NAME]. */
#include <string.h>

#include "board/explain.h"
#include "config/section.h"
#include "host/facts.h"
#include "items/items.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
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
	AUTO_FREE char *list =
		xasprintf("%s%s", assignment->value, assignment->is_long ? "\n" : "");

	if (!assign_owned_text(assignment, limited_page(list, assignment->error)))
		return false;

	struct template *template =
		items_parse(*field, &assignment->config->board.scope, assignment->error);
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

static void init(void *item, char *name)
{
	struct screen_spec *spec = item;

	spec->name = name;
	spec->has_rows = true;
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
	AUTO(strbuf) finding = { 0 };

	for (size_t i = 0; i < board->screen_count && evaluation.work < MAX_RUN_STEPS; i++) {
		const struct screen_spec *spec = &board->screens[i];
		/* NULL for a screen of config->base, which has had its note already. */
		const struct ini_line *header = loader_line_of(loader, "screen", spec->name, "");

		strbuf_clear(&finding);
		if (header && may_have_big_type(spec) &&
		    explain_big_type(screens[i], &evaluation, &finding))
			loader_note(loader, header, "screen %s: %s", spec->name, finding.data);
	}
}

static void check_rows(const struct loader *loader, void *item)
{
	const struct screen_spec *spec = item;
	const char *key = spec->items ? "items" : "rows";

	if (spec->items && spec->page)
		loader_blame(loader, key, "items and rows are both given; keep one of the two");
	for (int row = 0; (spec->items || spec->page) && row < MAX_SCREEN_ROWS; row++)
		if (spec->rows[row])
			loader_blame(loader, key,
				     "%s and row%d are both given; keep one of the two", key,
				     row + 1);
}

/* Compiles the screens against an empty store. Sparklines share their histories, so only a store
 * can tell whether there are too many. */
static void check_histories(const struct loader *loader)
{
	if (loader->mistakes->count)
		return;

	const struct board_settings *board = &loader->config->board;
	AUTO_FREE struct screen **screens = xcalloc(board->screen_count, sizeof(struct screen *));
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
	store_free(context.store);
}

static void note_clash(const struct loader *loader, void *item)
{
	const struct screen_spec *spec = item;
	AUTO_FREE char *clash =
		spec->items ? items_find_clash(spec->items, &loader->config->board.scope) : NULL;

	if (clash)
		loader_note(loader, loader_line(loader, "items"),
			    "%.70s is a field of the source of that name; for the entity, "
			    "write states.%.70s",
			    clash, clash);
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	const struct screen_spec *spec = settings;

	if (!spec->items && name_is_among(key, "title graph"))
		return "only a page of items has it; add items, or remove the line";
	if (!config->board.display.has_color && same_text(key, "color"))
		return HAS_NO_COLOR;
	return !config->board.display.width && same_text(key, "font") ? HAS_ONE_FONT : NULL;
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
	.check_all = check_histories,
	.no_effect = no_effect,
	.note = note_clash,
};
