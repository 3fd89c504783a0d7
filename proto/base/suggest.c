#include "proto/base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/limits.h"

static bool same_letter(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Counts insertions, deletions, replacements and swaps of neighbours. Past `most`, it gives up
 * with a greater number. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length,
			    size_t most)
{
	/* Thousands of ids may be offered, and many have a long start in common. */
	for (; a_length && b_length && same_letter(*a, *b); a++, b++)
		a_length--, b_length--;

	size_t rows[3][MAX_NAME_LENGTH + 1];

	for (size_t j = 0; j <= b_length; j++)
		rows[0][j] = j;
	for (size_t i = 1; i <= a_length; i++) {
		size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *top = rows[(i + 1) % 3];
		size_t least = row[0] = i;

		for (size_t j = 1; j <= b_length; j++) {
			size_t replaced = above[j - 1] + !same_letter(a[i - 1], b[j - 1]);

			row[j] = MIN(replaced, MIN(above[j], row[j - 1]) + 1);
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				row[j] = MIN(row[j], top[j - 2] + 1);
			least = MIN(least, row[j]);
		}
		if (least > most)
			return least;
	}
	return rows[a_length % 3][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *known)
{
	size_t typed_length = strlen(suggestion->typed), known_length = strlen(known);
	size_t tolerated = typed_length <= 5 ? 1 : 2;

	if (typed_length > MAX_NAME_LENGTH || known_length > MAX_NAME_LENGTH ||
	    typed_length > known_length + tolerated || known_length > typed_length + tolerated)
		return;

	size_t distance =
		edit_distance(suggestion->typed, typed_length, known, known_length, tolerated);

	if (distance <= tolerated && (!suggestion->best || distance < suggestion->distance)) {
		suggestion->best = known;
		suggestion->distance = distance;
	}
}
