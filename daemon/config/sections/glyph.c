/* The keys of [glyph NAME]. */
#include <stdio.h>
#include <stdlib.h>

#include "config/sections.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MAX_GLYPHS = 1024 };

static bool assign_pixels(const struct assignment *assignment)
{
	return glyph_parse(assignment->value, assignment->field, assignment->error);
}

/* clang-format off */
static const struct key keys[] = {
	{ "pixels", assign_pixels, offsetof(struct named_glyph, glyph), KEY_REQUIRED | KEY_FREE_TEXT,
	  "..#.. ..#.. .###. .###. ##### ##### .###. .....", "its rows, for icon('NAME')" },
	{ 0 },
};
/* clang-format on */

static size_t add_glyph(struct config *config, const char *name)
{
	size_t index = config->board.display.charset.glyph_count++;

	config->glyphs = xreallocarray(config->glyphs, index + 1, sizeof *config->glyphs);
	config->glyphs[index] = (struct named_glyph){ 0 };
	snprintf(config->glyphs[index].name, sizeof config->glyphs[index].name, "%s", name);
	config->board.display.charset.glyphs = config->glyphs;
	return index;
}

static void *glyph_at(struct config *config, size_t index)
{
	return &config->glyphs[index];
}

static void release(struct config *config)
{
	free(config->glyphs);
}

const struct section glyph_section = {
	.name = "glyph",
	.keys = keys,
	.limit = MAX_GLYPHS,
	.check_name = check_name,
	.add = add_glyph,
	.item = glyph_at,
	.release = release,
};
