#include "template/pieces.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"

void pieces_add(struct pieces *pieces, struct piece piece)
{
	size_t count = pieces->count;

	/* Room doubles at each power of two, since a loop can add thousands. */
	if (!pieces->items || (count & (count - 1)) == 0)
		pieces->items = xreallocarray(pieces->items, count ? 2 * count : 1, sizeof piece);
	pieces->items[pieces->count++] = piece;
}

void pieces_add_text(struct pieces *pieces, const char *text)
{
	struct piece *last = pieces->count ? &pieces->items[pieces->count - 1] : NULL;

	if (!*text)
		return;
	if (!last || !piece_is_plain_text(last)) {
		pieces_add(pieces, (struct piece){ .kind = PIECE_TEXT, .text = xstrdup(text) });
		return;
	}

	size_t kept = strlen(last->text), added = strlen(text) + 1;

	last->text = xreallocarray(last->text, kept + added, 1);
	memcpy(last->text + kept, text, added);
}

void pieces_free(struct pieces *pieces)
{
	for (size_t i = 0; i < pieces->count; i++) {
		free(pieces->items[i].text);
		free(pieces->items[i].samples);
	}
	free(pieces->items);
	*pieces = (struct pieces){ 0 };
}

struct pieces *rows_add(struct rows *rows)
{
	ARRAY_APPEND(rows->items, rows->count, { 0 });
	return &rows->items[rows->count - 1];
}

void rows_free(struct rows *rows)
{
	for (size_t i = 0; i < rows->count; i++)
		pieces_free(&rows->items[i]);
	free(rows->items);
	*rows = (struct rows){ 0 };
}
