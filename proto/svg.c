/* A panel as a dot-matrix picture in SVG. A run of dots is one dashed stroke, which keeps the file
 * to a few kilobytes. */
#include <stdlib.h>
#include <string.h>

#include "proto/picture.h"

enum { CELL_WIDTH = 5, CELL_HEIGHT = 8, CELL_DIGITS = 2 * CELL_HEIGHT, MAX_CELLS = 160 };

/* In the picture's units, two to a pixel. A character module's cells are one dot apart. */
enum { PITCH = 10, BEZEL = 40, MARGIN = 80 };

struct matrix {
	const char *lines;
	size_t line_length;
	int cols, rows;
	struct pixel_rows oled; /* has a width in place of all the above */
};

struct colours {
	const char *middle, *edge, *dots;
};

static const struct colours light_on = { "#2f62f5", "#1a3cc4", "#f2f7ff" };
static const struct colours light_off = { "#151f45", "#0d1430", "#7381ad" };
static const struct colours oled_colours = { "#07090d", "#020305", "#d8f1ff" };

static bool read_matrix(const char *lines, struct matrix *out)
{
	size_t digits = strspn(lines + (*lines == '|'), "0123456789abcdef");

	*out = (struct matrix){ .oled = pixel_rows_read(lines) };
	if (out->oled.width)
		return true;
	if (!digits || digits % CELL_DIGITS || digits > MAX_CELLS * CELL_DIGITS)
		return false;
	out->lines = lines;
	out->line_length = digits + strlen("||\n");
	out->cols = (int)(digits / CELL_DIGITS);
	for (; *lines; lines += out->line_length, out->rows++)
		if (*lines != '|' || strspn(lines + 1, "0123456789abcdef") != digits ||
		    strncmp(lines + 1 + digits, "|\n", 2) != 0 ||
		    out->cols * (out->rows + 1) > MAX_CELLS)
			return false;
	return true;
}

/* x and y count the gaps between cells too. */
static bool is_set(const struct matrix *matrix, int x, int y)
{
	int col = x / (CELL_WIDTH + 1), across = x % (CELL_WIDTH + 1);
	int row = y / (CELL_HEIGHT + 1), down = y % (CELL_HEIGHT + 1);

	if (matrix->oled.width)
		return pixel_rows_is_lit(&matrix->oled, x, y);
	if (across == CELL_WIDTH || down == CELL_HEIGHT)
		return false;

	const char *at = matrix->lines + (size_t)row * matrix->line_length + 1 + col * CELL_DIGITS +
			 2 * down;

	return strtoul((char[]){ at[0], at[1], '\0' }, NULL, 16) >> (CELL_WIDTH - 1 - across) & 1;
}

static void add_set_dots(const struct matrix *matrix, int width, int height, struct strbuf *out)
{
	for (int y = 0; y < height; y++) {
		int pen = -1;

		for (int x = 0; x < width; x++) {
			int start = x;

			while (is_set(matrix, x, y))
				x++;
			if (x == start)
				continue;
			if (pen < 0)
				strbuf_printf(out, "M%d %d", start, y);
			else
				strbuf_printf(out, "m%d 0", start - pen);
			strbuf_printf(out, "h%d", x - start);
			pen = x;
		}
	}
}

static void add_all_dots(int width, int height, struct strbuf *out)
{
	strbuf_puts(out, "<path stroke=\"#000428\" opacity=\".2\" "
			 "stroke-dasharray=\".9 .1 .9 .1 .9 .1 .9 .1 .9 1.1\" d=\"");
	for (int y = 0; y < height; y++)
		if (y % (CELL_HEIGHT + 1) != CELL_HEIGHT)
			strbuf_printf(out, "M0 %dh%d", y, width);
	strbuf_puts(out, "\"/>\n");
}

static void add_glass(int width, int height, const struct colours *colours, struct strbuf *out)
{
	strbuf_printf(out,
		      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
		      "viewBox=\"0 0 %d %d\">\n"
		      "<radialGradient id=\"glow\" r=\".75\"><stop stop-color=\"%s\"/>"
		      "<stop offset=\"1\" stop-color=\"%s\"/></radialGradient>\n"
		      "<rect x=\"1\" y=\"1\" width=\"%d\" height=\"%d\" rx=\"28\" fill=\"#14161b\" "
		      "stroke=\"#343843\" stroke-width=\"2\"/>\n"
		      "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"10\" "
		      "fill=\"url(#glow)\"/>\n",
		      width / 2, height / 2, width, height, colours->middle, colours->edge,
		      width - 2, height - 2, BEZEL, BEZEL, width - 2 * BEZEL, height - 2 * BEZEL);
}

bool svg_draw_panel(const char *pixels, bool lit, struct strbuf *out)
{
	const struct colours *colours = lit ? &light_on : &light_off;
	struct matrix matrix;

	if (!read_matrix(pixels, &matrix))
		return false;

	int width = matrix.cols * (CELL_WIDTH + 1) - 1;
	int height = matrix.rows * (CELL_HEIGHT + 1) - 1;

	if (matrix.oled.width) {
		width = matrix.oled.width;
		height = matrix.oled.height;
		colours = &oled_colours;
	}
	add_glass(width * PITCH + 2 * MARGIN, height * PITCH + 2 * MARGIN, colours, out);
	strbuf_printf(out,
		      "<g transform=\"translate(%d %d.5) scale(%d)\" stroke-width=\".9\" "
		      "fill=\"none\">\n",
		      MARGIN, MARGIN + PITCH / 2 - 1, PITCH);
	if (!matrix.oled.width)
		add_all_dots(width, height, out);
	strbuf_printf(out, "<path stroke=\"%s\" stroke-dasharray=\".9 .1\" d=\"", colours->dots);
	add_set_dots(&matrix, width, height, out);
	strbuf_puts(out, "\"/>\n</g>\n</svg>\n");
	return true;
}
