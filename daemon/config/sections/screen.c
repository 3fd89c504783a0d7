/* The keys of [screen NAME]. */
#include <stdlib.h>
#include <string.h>

#include "board/screen.h"
#include "config/loader.h"
#include "config/sections.h"
#include "config/values.h"
#include "host/facts.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

#define SCREEN(member) offsetof(struct screen_plan, member)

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

/* clang-format off */
static const struct key keys[] = {
	{ "row", assign_row, SCREEN(rows), KEY_NUMBERED | KEY_FREE_TEXT | KEY_MAY_BE_EMPTY,
	  "Time{{ fill }}{{ now().strftime('%H:%M') }}", "a template; up to row32" },
	{ "rows", assign_page, SCREEN(page), KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE,
	  "{% if now().hour < 12 %}Good morning{% endif %}", "one template for all rows, in place of row1 and on" },
	{ "enabled", assign_enabled, SCREEN(disabled), KEY_DEFAULT,
	  "yes", "no switches it off" },
	{ "when", assign_condition, SCREEN(when), 0,
	  "now().hour >= 7", "take turns only while this holds" },
	{ "priority", assign_screen_option, SCREEN(options), 0,
	  "normal", "only screens of the highest priority take turns" },
	{ "dwell", assign_screen_option, SCREEN(options), 0,
	  "5s", "the length of its turn" },
	{ "overflow", assign_screen_option, SCREEN(options), 0,
	  "scroll", "or cut" },
	{ "blink", assign_screen_option, SCREEN(options), 0,
	  "off", "flash while it shows" },
	{ "color", assign_screen_option, SCREEN(options), 0,
	  "green", "of the light while it shows" },
	{ 0 },
};
/* clang-format on */

static size_t add_screen(struct config *config, const char *name)
{
	struct board_settings *board = &config->board;
	size_t index = board->screen_count++;

	board->screens = xreallocarray(board->screens, index + 1, sizeof *board->screens);
	board->screens[index] = (struct screen_plan){ .name = xstrdup(name), .has_rows = true };
	for (int row = 0; row < MAX_SCREEN_ROWS; row++)
		board->screens[index].is_template[row] = true;
	return index;
}

static void *screen_at(struct config *config, size_t index)
{
	return &config->board.screens[index];
}

/* Sparklines share their histories, so only a store can tell whether there are too many. */
static void check_histories(const struct loader *loader)
{
	const struct board_settings *board = &loader->config->board;
	struct facts facts = { 0 };
	struct compiler compiler = { .scope = &board->scope };
	struct screen **trials = xcalloc(board->screen_count, sizeof(struct screen *));
	struct error error;

	compiler.store = store_new(facts_machine(&facts), compiler.now);
	store_configure(compiler.store, board->sources, board->source_count,
			&board->display.charset, compiler.now);
	for (size_t i = 0; i < board->screen_count; i++) {
		const char *name = board->screens[i].name;

		trials[i] = screen_new(name, ORIGIN_CONFIGURATION);
		if (!screen_follow_plan(trials[i], &board->screens[i], &compiler, &error))
			mistakes_add(loader->mistakes,
				     loader_line_of(loader, "screen", name, "")->at, "%s",
				     error.text);
	}
	for (size_t i = 0; i < board->screen_count; i++)
		screen_free(trials[i], compiler.store);
	free(trials);
	store_free(compiler.store);
}

static void check_rows(const struct loader *loader, const struct screen_plan *plan)
{
	for (int row = 0; plan->page && row < MAX_SCREEN_ROWS; row++)
		if (plan->rows[row])
			mistakes_add(loader->mistakes,
				     loader_line_of(loader, "screen", plan->name, "rows")->at,
				     "rows and row%d are both given; keep one of the two", row + 1);
}

static void complete(const struct loader *loader)
{
	for (size_t i = 0; i < loader->config->board.screen_count; i++)
		check_rows(loader, &loader->config->board.screens[i]);
	if (loader->mistakes->count == 0)
		check_histories(loader);
}

static void release(struct config *config)
{
	for (size_t i = 0; i < config->board.screen_count; i++)
		screen_plan_free(&config->board.screens[i]);
	free(config->board.screens);
}

const struct section screen_section = {
	.name = "screen",
	.keys = keys,
	.limit = MAX_SCREENS,
	.check_name = check_name,
	.add = add_screen,
	.item = screen_at,
	.release = release,
	.complete = complete,
};
