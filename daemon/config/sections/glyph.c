/* The keys of [glyph NAME]. */
#include <stdio.h>

#include "config/section.h"
#include "display/driver.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"

enum { MAX_GLYPHS = 1024 };

static bool assign_pixels(const struct assignment *assignment)
{
	return glyph_parse(assignment->value, assignment->field, assignment->error);
}

static bool assign_file(const struct assignment *assignment)
{
	struct picture **picture = assignment->field;
	AUTO_FREE char *path = path_beside(assignment->file, assignment->value);

	*picture = config_own(assignment->config, xcalloc(1, sizeof **picture));
	return display_load_picture(path, *picture, assignment->error);
}

/* clang-format off */
static const struct key keys[] = {
	{ "pixels", assign_pixels, offsetof(struct named_glyph, glyph),
	  KEY_FREE_TEXT | KEY_MAY_BE_SAVED,
	  "..#.. ..#.. .###. .###. ##### ##### .###. .....", "its rows, for icon('NAME')" },
	{ "file", assign_file, offsetof(struct named_glyph, picture), KEY_ALTERNATIVE,
	  "logo.png", "for an OLED, a PNG picture in place of pixels" },
	{ 0 },
};
/* clang-format on */

static void init(void *item, char *name)
{
	struct named_glyph *glyph = item;

	snprintf(glyph->name, sizeof glyph->name, "%s", name);
}

static void prepare(const struct loader *loader)
{
	struct charset *charset = &loader->config->board.display.charset;

	charset->glyphs = config_items(loader->config, &glyph_section, &charset->glyph_count);
}

static void check(const struct loader *loader, void *item)
{
	(void)item;
	if (loader_line(loader, "pixels"))
		loader_blame(loader, "file", "pixels and file are both given; keep one of the two");
	else if (!loader_line(loader, "file"))
		loader_blame(loader, "", "[glyph %s] has no pixels; add a line like pixels = %s",
			     loader->name, keys[0].example);
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	(void)settings;
	if (!config->board.display.width && same_text(key, "file"))
		return "a character module shows a picture as --";
	return NULL;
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
	.check = check,
	.no_effect = no_effect,
};
