/* Large digits, as the paths of a round pen, so that they can be drawn at any size. */
#include <math.h>

#include "display/oled/raster/raster.h"

enum { MAX_STROKES = 4, DEGREES_A_STEP = 15 };

/* In hundredths of the digit's width and height, from its top left. */
struct stroke {
	enum { STROKE_END, STROKE_LINE, STROKE_ARC } kind;
	short x, y;	   /* the start of a line, or the centre of an arc */
	short to_x, to_y;  /* the end of a line, or the radii of an arc */
	short first, last; /* of an arc: degrees anticlockwise from the right */
};

/* clang-format off */
#define LINE(x, y, to_x, to_y) { STROKE_LINE, x, y, to_x, to_y, 0, 0 }
#define ARC(x, y, across, down, first, last) { STROKE_ARC, x, y, across, down, first, last }

static const struct stroke digits[10][MAX_STROKES] = {
	{ ARC(50, 36, 50, 36, 0, 180), ARC(50, 64, 50, 36, 180, 360),
	  LINE(0, 36, 0, 64), LINE(100, 36, 100, 64) },
	{ LINE(15, 22, 55, 0), LINE(55, 0, 55, 100), LINE(12, 100, 95, 100) },
	{ ARC(50, 27, 48, 27, -45, 165), LINE(84, 46, 0, 100), LINE(0, 100, 100, 100) },
	{ ARC(48, 24, 46, 24, -90, 150), ARC(48, 74, 52, 26, -150, 90), LINE(38, 48, 48, 48) },
	{ LINE(75, 0, 75, 100), LINE(70, 0, 0, 72), LINE(0, 72, 100, 72) },
	{ LINE(92, 0, 12, 0), LINE(12, 0, 8, 47), ARC(47, 69, 53, 31, -150, 135) },
	{ ARC(50, 70, 50, 30, 0, 360), ARC(62, 52, 62, 52, 75, 180), LINE(0, 52, 0, 70) },
	{ LINE(0, 0, 100, 0), LINE(100, 0, 35, 100) },
	{ ARC(50, 23, 44, 23, 0, 360), ARC(50, 73, 50, 27, 0, 360) },
	{ ARC(50, 30, 50, 30, 0, 360), ARC(38, 48, 62, 52, -105, 0), LINE(100, 30, 100, 48) },
};
/* clang-format on */

struct point {
	double x, y;
};

/* Draws strokes into one box. */
struct pen {
	struct bitmap *bitmap;
	struct box box;
	int thickness;
};

static struct point place(const struct pen *pen, double x, double y)
{
	double radius = pen->thickness / 2.0;

	return (struct point){ pen->box.x + radius + x / 100 * (pen->box.width - pen->thickness),
			       pen->box.y + radius + y / 100 * (pen->box.height - pen->thickness) };
}

static double squared_distance(struct point point, struct point from, struct point to)
{
	double run = to.x - from.x, rise = to.y - from.y;
	double x = point.x - from.x, y = point.y - from.y;
	double along = (x * run + y * rise) / (run * run + rise * rise);

	along = along < 0 ? 0 : along > 1 ? 1 : along;
	x -= along * run;
	y -= along * rise;
	return x * x + y * y;
}

/* Lights the pixels whose centres the pen passes over. */
static void draw_line(const struct pen *pen, struct point from, struct point to)
{
	double radius = pen->thickness / 2.0 + 0.05; /* so that no rounding error decides */
	int left = (int)floor(fmin(from.x, to.x) - radius);
	int top = (int)floor(fmin(from.y, to.y) - radius);
	int right = (int)ceil(fmax(from.x, to.x) + radius);
	int bottom = (int)ceil(fmax(from.y, to.y) + radius);

	for (int x = left; x < right; x++)
		for (int y = top; y < bottom; y++)
			if (squared_distance((struct point){ x + 0.5, y + 0.5 }, from, to) <
			    radius * radius)
				bitmap_light(pen->bitmap, x, y);
}

static struct point on_arc(const struct pen *pen, const struct stroke *arc, int degrees)
{
	double angle = degrees * M_PI / 180;

	return place(pen, arc->x + arc->to_x * cos(angle), arc->y - arc->to_y * sin(angle));
}

static void draw_stroke(const struct pen *pen, const struct stroke *stroke)
{
	if (stroke->kind == STROKE_LINE)
		draw_line(pen, place(pen, stroke->x, stroke->y),
			  place(pen, stroke->to_x, stroke->to_y));
	for (int at = stroke->first; at < stroke->last; at += DEGREES_A_STEP)
		draw_line(pen, on_arc(pen, stroke, at), on_arc(pen, stroke, at + DEGREES_A_STEP));
}

/* A sign is a patch as high as the pen, centred across its box, at so many hundredths down. */
static void draw_sign(const struct pen *pen, int width, int down)
{
	struct box box = pen->box;

	bitmap_fill(pen->bitmap, (struct box){ box.x + (box.width - width) / 2,
					       box.y + (box.height - pen->thickness) * down / 100,
					       width, pen->thickness });
}

void raster_numeral(struct bitmap *bitmap, struct box cells, int thickness, uint32_t character)
{
	struct pen pen = { bitmap, cells, thickness };
	int side = cells.width / (cells.width > cells.height ? 6 : 8); /* the gap beside a digit */

	pen.box.height -= thickness / 2; /* like letters, it leaves the foot of its rows blank */
	if (character == ':') {
		draw_sign(&pen, thickness, 25);
		draw_sign(&pen, thickness, 78);
	} else if (character == '.') {
		draw_sign(&pen, thickness, 100);
	} else if (character == '-') {
		draw_sign(&pen, cells.width, 50);
	} else {
		pen.box.x += side;
		pen.box.width -= 2 * side;
		for (size_t i = 0; i < MAX_STROKES; i++)
			draw_stroke(&pen, &digits[character - '0'][i]);
	}
}
