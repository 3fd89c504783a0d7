/* The keys of [glyph NAME]. */
#include <stdio.h>
#include <stdlib.h>

#include "config/section.h"
#include "display/driver.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MAX_GLYPHS = 1024 };

static bool assign_pixels(const struct assignment *assignment)
{
	return glyph_parse(assignment->value, assignment->field, assignment->error);
}

static bool assign_file(const struct assignment *assignment)
{
	struct picture **picture = assignment->field;
	char *path = path_beside(assignment->file, assignment->value);

	if (!*picture)
		*picture = xcalloc(1, sizeof **picture);

	bool ok = display_load_picture(path, *picture, assignment->error);

	free(path);
	return ok;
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

static void check(const struct loader *loader, void *item)
{
	const struct named_glyph *glyph = item;
	const struct ini_line *header = loader_line_of(loader, "glyph", glyph->name, "");
	const struct ini_line *file = loader_line_of(loader, "glyph", glyph->name, "file");
	bool has_pixels = loader_line_of(loader, "glyph", glyph->name, "pixels");

	if (file && has_pixels)
		mistakes_add(loader->mistakes, file->at,
			     "pixels and file are both given; keep one of the two");
	else if (header && !file && !has_pixels)
		mistakes_add(loader->mistakes, header->at,
			     "[glyph %s] has no pixels; add a line like pixels = %s", glyph->name,
			     keys[0].example);
}

static const struct no_effect_rule no_effect[] = {
	{ display_is_no_oled, "file", "a character module shows a picture as --" },
	{ 0 },
};

static void release(void *item)
{
	free(((struct named_glyph *)item)->picture);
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
	.release = release,
};
