#include "hub/picture.h"

#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "proto/command.h"
#include "proto/picture.h"
#include "proto/quote.h"

static const char hex[] = "0123456789abcdef";

static void add_cell_dots(const struct frame *frame, int row, struct strbuf *out)
{
	for (int col = 0; col < frame->cols; col++) {
		struct glyph dots = frame_cell_pixels(frame, row, col);

		for (int y = 0; y < GLYPH_HEIGHT; y++) {
			strbuf_putc(out, hex[dots.rows[y] >> 4]);
			strbuf_putc(out, hex[dots.rows[y] & 0xf]);
		}
	}
}

static void add_pixels(const struct frame *frame, const char *before, const char *after,
		       struct strbuf *out)
{
	bool lit = frame_is_lit(frame);

	for (int y = 0; y < frame->height; y++) {
		strbuf_puts(out, before);
		for (int x = 0; x < frame->width;) {
			int digit = 0;

			for (int bit = 0; bit < 4; bit++, x++)
				digit = digit << 1 | (lit && bitmap_is_lit(&frame->pixels, x, y));
			strbuf_putc(out, hex[digit]);
		}
		strbuf_puts(out, after);
	}
}

void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out)
{
	if (as_pixels && frame->width) {
		add_pixels(frame, prefix, "\n", out);
		return;
	}
	for (int row = 0; row < frame->rows; row++) {
		strbuf_printf(out, "%s|", prefix);
		(as_pixels ? add_cell_dots : frame_row_text)(frame, row, out);
		strbuf_puts(out, "|\n");
	}
}

static void add_if_new(const struct strbuf *event, uint64_t *last, struct strbuf *out)
{
	uint64_t hash = hash_add(HASH_START, strbuf_text(event), event->length);

	if (hash != *last)
		strbuf_printf(out, REPLY_EVENT "%s\n", strbuf_text(event));
	*last = hash;
}

/* The light, or a pixel of a bar, can change while the text stays the same. */
void report_frame_events(const struct frame *frame, struct watched_frame *last, struct strbuf *out)
{
	AUTO(strbuf) event = { 0 }, text = { 0 };

	for (int row = 0; row < frame->rows; row++) {
		strbuf_clear(&text);
		frame_row_text(frame, row, &text);
		strbuf_puts(&event, row ? "," : "frame [");
		quote(strbuf_text(&text), &event);
	}
	strbuf_putc(&event, ']');
	/* Pixels come first, so that a watcher knows to pass over the text. */
	if (frame->width || last->pixels) {
		strbuf_clear(&text);
		strbuf_puts(&text, "pixels");
		add_pixels(frame, " ", "", &text);
		add_if_new(&text, &last->pixels, out);
	}
	add_if_new(&event, &last->text, out);
}

int report_on_terminal(const struct frame *frame, FILE *terminal, int replace)
{
	AUTO(strbuf) rows = { 0 };

	if (frame->width) {
		add_pixels(frame, "", " ", &rows);
		return picture_draw_pixels(terminal, strbuf_text(&rows), replace);
	}
	for (int row = 0; row < frame->rows; row++) {
		frame_row_text(frame, row, &rows);
		strbuf_putc(&rows, '\n');
	}
	return picture_draw(terminal, strbuf_text(&rows), replace);
}
