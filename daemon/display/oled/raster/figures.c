/* The OLED's rasterizer, with its bars, graphs, pictures and QR codes. */
#include <math.h>
#include <qrencode.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "display/oled/raster/raster.h"

static void draw_gauge(struct bitmap *bitmap, struct box box, double level)
{
	enum { INSET = 2 }; /* the outline, and a dark line inside it */
	struct box outline = { box.x, box.y, box.width - 1, box.height };
	struct box inside = { box.x + INSET, box.y + INSET,
			      (int)lround(level * (outline.width - 2 * INSET)),
			      box.height - 2 * INSET };

	bitmap_outline(bitmap, outline);
	bitmap_fill(bitmap, inside);
}

static void draw_column(struct bitmap *bitmap, struct box box, double level)
{
	int height = graph_column_height(level, box.height);

	bitmap_fill(bitmap, (struct box){ box.x, box.y + box.height - height, box.width, height });
}

static void draw_graph(struct bitmap *bitmap, struct box box, const double *levels)
{
	for (int x = 0; x < box.width; x++)
		draw_column(bitmap, (struct box){ box.x + x, box.y, 1, box.height }, levels[x]);
}

/* Columns that are wide enough for a gap are all equally wide. */
static void draw_columns(struct bitmap *bitmap, struct box box, const struct figure *figure)
{
	enum { NARROWEST_WITH_GAP = 3 };
	int pitch = box.width / figure->count, left = box.x + box.width % figure->count / 2;

	for (int i = 0; pitch >= NARROWEST_WITH_GAP && i < figure->count; i++)
		draw_column(bitmap, (struct box){ left + i * pitch, box.y, pitch - 1, box.height },
			    figure->levels[i]);
	for (int x = 0; pitch < NARROWEST_WITH_GAP && x < box.width; x++)
		draw_column(bitmap, (struct box){ box.x + x, box.y, 1, box.height },
			    figure->levels[x * figure->count / box.width]);
}

static int label_width(const char *label)
{
	return (int)strlen(label) * font_sizes[FONT_SMALL].width;
}

static void draw_label(struct bitmap *bitmap, const char *label, int right, int y)
{
	for (; *label; label++)
		font_draw(bitmap, FONT_SMALL, (uint8_t)*label, right - label_width(label), y);
}

/* Puts the greatest and the least value at the left, if they leave room. Returns what is left. */
static struct box draw_scale(struct bitmap *bitmap, struct box box, const struct figure *figure)
{
	enum { DIGIT_HEIGHT = GLYPH_HEIGHT - 1, GAP = 2 };
	int width = label_width(strlen(figure->high) > strlen(figure->low) ? figure->high
									   : figure->low);

	if (2 * width > box.width || box.height < 2 * DIGIT_HEIGHT + 1)
		return box;
	draw_label(bitmap, figure->high, box.x + width, box.y);
	draw_label(bitmap, figure->low, box.x + width, box.y + box.height - DIGIT_HEIGHT);
	return (struct box){ box.x + width + GAP, box.y, box.width - width - GAP, box.height };
}

/* Every level is drawn, even where several share a column, so the line reaches both ends of its
 * scale. Dots shade the area below it. */
static void draw_line_graph(struct bitmap *bitmap, struct box box, const struct figure *figure)
{
	int steps = figure->count > box.width ? figure->count : box.width;
	int bottom = box.y + box.height, last_y = -1;

	for (int step = 0; step < steps; step++) {
		double level = figure->levels[step * figure->count / steps];
		int x = box.x + step * box.width / steps;
		int y = isnan(level) ? -1 : bottom - graph_column_height(level, box.height);
		int from = last_y < 0 || last_y == y ? y : last_y + (y > last_y ? 1 : -1);

		last_y = y;
		if (y < 0)
			continue;
		bitmap_fill(bitmap, (struct box){ x, MIN(from, y), 1, abs(from - y) + 1 });
		for (int below = bottom - 1; x % 2 == 0 && below > y + 1; below -= 2)
			if ((x + bottom - below) % 4 == 1)
				bitmap_light(bitmap, x, below);
	}
}

static void draw_picture(struct bitmap *bitmap, struct box box, const struct picture *picture)
{
	for (int y = 0; y < picture->height && y < box.height; y++)
		for (int x = 0; x < picture->width && x < box.width; x++)
			if (bitmap_is_lit(&picture->pixels, x, y))
				bitmap_light(bitmap, box.x + x, box.y + y);
}

/* The standard asks for a margin of four modules around a QR code. Readers manage with one, and on
 * glass this small, larger modules help them more than a wider margin. */
enum { LEAST_MARGIN = 1, FULL_MARGIN = 4 };

static QRcode *encode_qr(const char *text)
{
	return QRcode_encodeString(text, 0, QR_ECLEVEL_L, QR_MODE_8, true);
}

static int qr_size(const char *text)
{
	QRcode *code = encode_qr(text);
	int size = code ? code->width + 2 * LEAST_MARGIN : 0;

	QRcode_free(code);
	return size;
}

/* The width of a code of that qr_size(), at the largest scale that fits; or 0. */
static int qr_width(int size, int height, int most)
{
	int side = MIN(height, most);
	int with_full_margin = side / size * (size + 2 * (FULL_MARGIN - LEAST_MARGIN));

	return MIN(with_full_margin, side);
}

/* Dark on light. */
static void draw_qr(struct canvas *canvas, struct box box, const char *text)
{
	QRcode *code = encode_qr(text);

	if (!code)
		return;

	int size = code->width + 2 * LEAST_MARGIN, side = qr_width(size, box.height, box.width);
	int scale = side / size, margin = (side - code->width * scale) / 2;
	int left = box.x + (box.width - side) / 2, top = box.y + (box.height - side) / 2;

	bitmap_fill(&canvas->pictures, (struct box){ left, top, side, side });
	for (int y = 0; y < code->width; y++)
		for (int x = 0; x < code->width; x++)
			if (code->data[y * code->width + x] & 1)
				bitmap_erase(&canvas->pictures,
					     (struct box){ left + margin + x * scale,
							   top + margin + y * scale, scale,
							   scale });

	/* The saver may crop a picture, but not the margin that a reader needs. */
	int far = margin + (code->width + LEAST_MARGIN) * scale;

	canvas->needed = box_reach(canvas->needed, left + far, top + far);
	QRcode_free(code);
}

static int measure_figure(const struct capabilities *display, const struct figure *figure,
			  int height, int most)
{
	const struct picture *picture = charset_picture(&display->charset, figure->character);
	int side = MIN(height, most);

	if (figure->kind == FIGURE_TEXT)
		return headline_width(display, figure->text, height, most);
	if (figure->kind == FIGURE_QR)
		return qr_width(figure->count, height, most);
	if (picture)
		return MIN(picture->width, most);
	return side >= font_sizes[FONT_MEDIUM].height ? side : 0;
}

static void draw_figure(struct canvas *canvas, struct box box, const struct figure *figure)
{
	const struct picture *picture =
		charset_picture(&canvas->display->charset, figure->character);
	/* Like letters, graphs leave a blank to the right and below; tall ones also above. */
	int top = box.height > 2 * GLYPH_HEIGHT ? 2 : 0;
	struct box inner = { box.x, box.y + top, box.width - 1, box.height - top - 1 };

	switch (figure->kind) {
	case FIGURE_TEXT:
		headline_draw(canvas, box, figure->text);
		break;
	case FIGURE_ICON:
		if (picture)
			draw_picture(&canvas->pictures, box, picture);
		else
			icon_draw(canvas, box, figure->character);
		break;
	case FIGURE_QR:
		draw_qr(canvas, box, figure->text);
		break;
	case FIGURE_BAR:
		draw_gauge(&canvas->pixels,
			   (struct box){ box.x, box.y + 2, box.width, box.height - 4 },
			   figure->levels[0]);
		break;
	case FIGURE_COLUMNS:
		draw_columns(&canvas->pixels, inner, figure);
		break;
	case FIGURE_LINE:
		draw_line_graph(&canvas->pixels, draw_scale(&canvas->pixels, inner, figure),
				figure);
		break;
	}
}

const struct rasterizer oled_rasterizer = {
	.draw_numeral = raster_numeral,
	.draw_gauge = draw_gauge,
	.draw_graph = draw_graph,
	.measure_figure = measure_figure,
	.draw_figure = draw_figure,
	.qr_size = qr_size,
	.draw_frame = raster_frame,
	.scripts = &unifont_scripts,
};
