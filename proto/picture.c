#include "proto/picture.h"

#include <string.h>

#include "proto/base/strbuf.h"

#define GLASS_COLOURS "\033[97;44m"
#define PLAIN_COLOURS "\033[0m"
#define ERASE_REST "\033[K"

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

int picture_draw(FILE *terminal, const char *rows, int replace)
{
	int cols = count_cells(rows, strcspn(rows, "\n")), lines = 2;
	struct strbuf out = { 0 };

	if (replace)
		strbuf_printf(&out, "\r\033[%dA", replace);
	add_edge(&out, "┌", cols, "┐");
	for (const char *end; (end = strchr(rows, '\n')); rows = end + 1, lines++)
		strbuf_printf(&out, "│" GLASS_COLOURS "%.*s" PLAIN_COLOURS "│" ERASE_REST "\n",
			      (int)(end - rows), rows);
	add_edge(&out, "└", cols, "┘");
	fputs(strbuf_text(&out), terminal);
	fflush(terminal);
	strbuf_free(&out);
	return lines;
}
