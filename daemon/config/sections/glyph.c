/* The keys of [glyph NAME]. */
#include <stdio.h>

#include "config/section.h"
#include "proto/base/words.h"

enum { MAX_GLYPHS = 1024 };

static bool assign_pixels(const struct assignment *assignment)
{
	return glyph_parse(assignment->value, assignment->field, assignment->error);
}

/* clang-format off */
static const struct key keys[] = {
	{ "pixels", assign_pixels, offsetof(struct named_glyph, glyph),
	  KEY_REQUIRED | KEY_FREE_TEXT | KEY_MAY_BE_SAVED,
	  "..#.. ..#.. .###. .###. ##### ##### .###. .....", "its rows, for icon('NAME')" },
	{ 0 },
};
/* clang-format on */

static void init(void *item, const char *name)
{
	struct named_glyph *glyph = item;

	snprintf(glyph->name, sizeof glyph->name, "%s", name);
}

static void prepare(const struct loader *loader)
{
	struct charset *charset = &loader->config->board.display.charset;

	charset->glyphs = config_items(loader->config, &glyph_section, &charset->glyph_count);
}

const struct section glyph_section = {
	.name = "glyph",
	.keys = keys,
	.size = sizeof(struct named_glyph),
	.limit = MAX_GLYPHS,
	.check_name = check_name,
	.init = init,
	.may_be_saved = true,
	.prepare = prepare,
};
