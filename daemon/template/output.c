#include "template/output.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/print.h"

static struct pieces *row_in_hand(const struct output *output)
{
	return &output->rows->items[output->rows->count - 1];
}

/* Copies as much as there is room for, which bounds a row however many expressions it has. */
static char *copy_within(struct run *run, struct output *output, const char *text, size_t length)
{
	size_t room = output->room - output->used;
	size_t kept = length <= room ? length : print_fitting_bytes(text, room);

	run_spend_on_text(run, kept);
	output->used = kept < length ? output->room : output->used + kept;
	if (kept < length && !output->most_rows)
		output->full = true;
	return xstrndup(text, kept);
}

static void add_text(struct run *run, struct output *output, const char *text, size_t length)
{
	char *copy = copy_within(run, output, text, length);

	if (output->text)
		strbuf_puts(output->text, copy);
	else
		pieces_add_text(row_in_hand(output), copy);
	free(copy);
}

static void add_piece(struct run *run, struct output *output, struct piece piece)
{
	size_t sample_bytes = piece.sample_count * sizeof(float);

	if (output->text && !piece.text) {
		output_value(run, output, &MISSING);
		return;
	}
	if (piece.text && (output->text || piece.kind == PIECE_TEXT)) {
		add_text(run, output, piece.text, strlen(piece.text));
		return;
	}
	if (!run_spend_on_text(run, sizeof piece + sample_bytes))
		return;
	if (piece.text)
		piece.text = copy_within(run, output, piece.text, strlen(piece.text));
	if (piece.samples)
		piece.samples = memcpy(xcalloc(1, sample_bytes), piece.samples, sample_bytes);
	pieces_add(row_in_hand(output), piece);
}

void output_value(struct run *run, struct output *output, const struct value *value)
{
	struct strbuf text = { 0 };

	if (value->kind == VALUE_PIECES) {
		for (size_t i = 0; i < value->count; i++)
			add_piece(run, output, value->pieces[i]);
		return;
	}
	print_value(run, value, &text);
	add_text(run, output, strbuf_text(&text), text.length);
	strbuf_free(&text);
}

void output_literal(struct run *run, struct output *output, const char *text)
{
	run_spend_on_text(run, strlen(text));
	for (const char *end; output->most_rows && (end = strchr(text, '\n')); text = end + 1) {
		add_text(run, output, text, (size_t)(end - text));
		if (output->rows->count == output->most_rows) {
			output->full = true;
			return;
		}
		rows_add(output->rows);
		output->used = 0;
	}
	add_text(run, output, text, strlen(text));
}
