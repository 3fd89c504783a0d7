/* Text and icons that are several rows high. Text is in proportional type, but all digits are
 * equally wide, so that one that changes moves no other. */
#include <sys/param.h>

#include "display/oled/raster/raster.h"
#include "text/font.h"
#include "text/text.h"
#include "text/unicode.h"

enum {
	MAX_CHARACTERS = 48, /* more never fit the glass */
	OVERSHOOT = 1,	     /* by which round letters pass the lines */
	MARGIN = 2,	     /* above and below together */
};

struct headline {
	const struct charset *charset;
	uint32_t characters[MAX_CHARACTERS];
	size_t count;

	const struct face *face;
	int width;
	int above, below; /* how far accents and descenders reach beyond the digits */
};

static const struct sprite *find_icon(const struct face *face, uint32_t character)
{
	const struct sprite *icon = sprite_find(face, character);

	return icon ? icon : sprite_find(face, font_alias(character));
}

/* A glyph of 5x8, with each dot a square, standing on the baseline. Returns its advance. */
static int put_glyph(struct bitmap *bitmap, const struct glyph *glyph, int x, int baseline,
		     int size)
{
	int scale = size / GLYPH_HEIGHT, height = GLYPH_HEIGHT * scale;

	if (bitmap)
		glyph_stretch(bitmap,
			      (struct box){ x, baseline - height, GLYPH_WIDTH * scale, height },
			      glyph, GLYPH_HEIGHT, height);
	return (GLYPH_WIDTH + 1) * scale;
}

/* What the type lacks: icons, other scripts and rare letters. Returns the advance, or -1 if the
 * face is too small for it. */
static int put_other(const struct headline *line, struct bitmap *bitmap, uint32_t character, int x,
		     int baseline)
{
	int size = line->face->size;
	const struct face *icons = face_within(FAMILY_ICON, size);
	const struct sprite *icon = find_icon(icons, character);
	const struct glyph *own = charset_user_glyph(line->charset, character);
	struct script_glyph script;
	struct glyph glyph = { 0 };

	if (icon) {
		if (bitmap)
			sprite_draw(bitmap, icon, x - icon->left + 1,
				    baseline - (size + icons->size) / 2, 1);
		return icon->width + 2;
	}
	if (line->charset->scripts && line->charset->scripts->find(character, &script)) {
		int scale = (size + MARGIN) / SCRIPT_SIZE;

		if (bitmap)
			script_glyph_draw(bitmap, &script, x,
					  baseline - (size + SCRIPT_SIZE * scale) / 2, scale,
					  false);
		return scale ? script.width * scale : -1;
	}
	if (!own && !font_glyph(character, &glyph))
		font_glyph(lookalike_for(ROM_NONE, character).character, &glyph);
	return put_glyph(bitmap, own ? own : &glyph, x, baseline, size);
}

/* Measures the text in line->face, and also draws it unless bitmap is NULL. False if it needs
 * another face. */
static bool put_text(struct headline *line, struct bitmap *bitmap, int x, int baseline)
{
	const struct face *fullest = face_within(FAMILY_HEADLINE, SCRIPT_SIZE);

	line->width = line->above = line->below = 0;
	for (size_t i = 0; i < line->count; i++) {
		uint32_t character = line->characters[i] < ' ' ? ' ' : line->characters[i];
		const struct sprite *letter = sprite_find(line->face, character);
		int advance = 0;

		if (letter) {
			advance = letter->advance;
			line->above = MAX(line->above, -letter->top - line->face->size - OVERSHOOT);
			line->below = MAX(line->below, letter->top + letter->height - OVERSHOOT);
			if (bitmap)
				sprite_draw(bitmap, letter, x + line->width, baseline, 1);
		} else if (sprite_find(fullest, character)) {
			return false;
		} else if (character != SECOND_HALF) {
			advance = put_other(line, bitmap, character, x + line->width, baseline);
		}
		if (advance < 0)
			return false;
		line->width += advance;
	}
	return true;
}

/* Takes the largest face in which the text fits. False if there is none that is larger than the
 * display's font. */
static bool fit(struct headline *line, const struct capabilities *display, const char *text,
		int height, int most)
{
	int least = font_sizes[display->font].height * 3 / 4;

	line->charset = &display->charset;
	line->count = text_to_cells(line->charset, text, line->characters, MAX_CHARACTERS);
	if (line->count > MAX_CHARACTERS)
		return false;
	text_reorder(line->charset, line->characters, line->count);
	for (line->face = face_within(FAMILY_HEADLINE, height - MARGIN);
	     line->face && line->face->size >= least;
	     line->face = face_within(FAMILY_HEADLINE, line->face->size - 1))
		if (put_text(line, NULL, 0, 0) && line->width <= most &&
		    line->above + line->face->size + line->below <= height - MARGIN)
			return true;
	return false;
}

int headline_width(const struct capabilities *display, const char *text, int height, int most)
{
	struct headline line;

	return fit(&line, display, text, height, most) ? line.width : 0;
}

void headline_draw(struct canvas *canvas, struct box box, const char *text)
{
	struct headline line;

	if (!fit(&line, canvas->display, text, box.height, box.width))
		return;

	int height = line.above + line.face->size + line.below;

	put_text(&line, &canvas->pixels, box.x + (box.width - line.width) / 2,
		 box.y + (box.height - height) / 2 + line.above + line.face->size);
}

void icon_draw(struct canvas *canvas, struct box box, uint32_t character)
{
	int side = MIN(box.width, box.height) - MARGIN;
	const struct face *face = face_within(FAMILY_ICON, side);
	const struct sprite *icon = find_icon(face, character);
	const struct glyph *own = charset_user_glyph(&canvas->display->charset, character);

	if (icon) {
		int scale = side / face->size, size = face->size * scale;

		sprite_draw(&canvas->pixels, icon, box.x + (box.width - size) / 2,
			    box.y + (box.height - size) / 2, scale);
	} else if (own) {
		int scale = side / GLYPH_HEIGHT;

		put_glyph(&canvas->pixels, own, box.x + (box.width - GLYPH_WIDTH * scale) / 2,
			  box.y + (box.height + GLYPH_HEIGHT * scale) / 2, side);
	}
}
