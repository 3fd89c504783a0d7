#include "proto/picture.h"

#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"

#define GLASS_COLOURS "\033[97;44m"
#define OLED_COLOURS "\033[97;40m"
#define PLAIN_COLOURS "\033[0m"
#define ERASE_REST "\033[K"
#define ERASE_BELOW "\033[J"
#define HEX_DIGITS "0123456789abcdef"

enum { MAX_DIGITS = 64, MAX_ROWS = 128 }; /* of a picture of pixels */

static void add_edge(struct strbuf *out, const char *left, int cols, const char *right)
{
	strbuf_puts(out, left);
	for (int col = 0; col < cols; col++)
		strbuf_puts(out, "─");
	strbuf_printf(out, "%s" ERASE_REST "\n", right);
}

static int count_cells(const char *row, size_t length)
{
	int cells = 0;

	for (size_t i = 0; i < length; i++)
		cells += (row[i] & 0xc0) != 0x80;
	return cells;
}

static int draw_box(FILE *terminal, const char *rows, const char *colours, int replace)
{
	int cols = count_cells(rows, strcspn(rows, "\n")), lines = 2;
	AUTO(strbuf) out = { 0 };

	if (replace)
		strbuf_printf(&out, "\r\033[%dA", replace);
	add_edge(&out, "┌", cols, "┐");
	for (const char *end; (end = strchr(rows, '\n')); rows = end + 1, lines++)
		strbuf_printf(&out, "│%s%.*s" PLAIN_COLOURS "│" ERASE_REST "\n", colours,
			      (int)(end - rows), rows);
	add_edge(&out, "└", cols, "┘");
	strbuf_puts(&out, ERASE_BELOW);
	fputs(strbuf_text(&out), terminal);
	fflush(terminal);
	return lines;
}

int picture_draw(FILE *terminal, const char *rows, int replace)
{
	return draw_box(terminal, rows, GLASS_COLOURS, replace);
}

struct pixel_rows pixel_rows_read(const char *words)
{
	size_t digits = strspn(words, HEX_DIGITS);
	struct pixel_rows rows = { words, 4 * (int)digits, 0 };

	for (; digits && digits <= MAX_DIGITS && rows.height < MAX_ROWS &&
	       strspn(words, HEX_DIGITS) == digits;
	     rows.height++)
		words += digits + (words[digits] != '\0');
	return *words || !rows.height ? (struct pixel_rows){ 0 } : rows;
}

bool pixel_rows_is_lit(const struct pixel_rows *rows, int x, int y)
{
	if (x >= rows->width || y >= rows->height)
		return false;

	char digit = rows->words[y * (rows->width / 4 + 1) + x / 4];

	return (digit <= '9' ? digit - '0' : digit - 'a' + 10) >> (3 - x % 4) & 1;
}

static uint32_t half_block(const struct pixel_rows *rows, int x, int y)
{
	return U" ▀▄█"[pixel_rows_is_lit(rows, x, y) + 2 * pixel_rows_is_lit(rows, x, y + 1)];
}

static uint32_t braille(const struct pixel_rows *rows, int x, int y)
{
	static const uint8_t dots[4][2] = {
		{ 0x01, 0x08 }, { 0x02, 0x10 }, { 0x04, 0x20 }, { 0x40, 0x80 }
	};
	uint32_t character = 0x2800;

	for (int down = 0; down < 4; down++)
		for (int across = 0; across < 2; across++)
			if (pixel_rows_is_lit(rows, x + across, y + down))
				character |= dots[down][across];
	return character;
}

int picture_draw_pixels(FILE *terminal, const char *words, int replace)
{
	struct pixel_rows rows = pixel_rows_read(words);
	struct winsize size = { 0 };
	AUTO(strbuf) text = { 0 };

	ioctl(fileno(terminal), TIOCGWINSZ, &size);

	/* The box takes two lines and two columns, and the cursor a line. */
	bool roomy = size.ws_col >= rows.width + 2 && size.ws_row >= rows.height / 2 + 3;

	for (int y = 0; y < rows.height; y += roomy ? 2 : 4) {
		for (int x = 0; x < rows.width; x += roomy ? 1 : 2)
			strbuf_put_utf8(&text, (roomy ? half_block : braille)(&rows, x, y));
		strbuf_putc(&text, '\n');
	}

	return draw_box(terminal, strbuf_text(&text), OLED_COLOURS, replace);
}
