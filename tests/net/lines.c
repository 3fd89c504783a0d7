#include <stdlib.h>
#include <string.h>

#include "net/lines.h"
#include "proto/base/limits.h"
#include "tests/unit.h"

/* Feeds the stream in pieces of random size, and notes each line's length and first byte. */
static char *cut_up(const struct strbuf *stream, uint32_t largest_piece, uint64_t *seed)
{
	struct lines lines = { 0 };
	struct strbuf seen = { 0 };
	char *line;

	for (size_t at = 0, piece; at < stream->length; at += piece) {
		piece = 1 + random_below(seed, largest_piece);
		piece = piece < stream->length - at ? piece : stream->length - at;
		lines_add(&lines, stream->data + at, piece);
		for (enum line_result result; (result = lines_take(&lines, &line)) != LINE_NONE;) {
			if (result == LINE_READY)
				strbuf_printf(&seen, "%zu%.1s ", strlen(line), line);
			else
				strbuf_puts(&seen, "long ");
		}
		assert_true(lines.bytes.length <= MAX_LINE_BYTES + 1);
	}
	lines_free(&lines);
	return strbuf_take(&seen);
}

static void add_line(struct strbuf *stream, char byte, size_t length, const char *ending)
{
	while (length--)
		strbuf_putc(stream, byte);
	strbuf_puts(stream, ending);
}

static void lines_are_the_same_however_the_bytes_arrive(void **state)
{
	struct strbuf stream = { 0 };
	uint64_t seed = 1;

	(void)state;
	add_line(&stream, 'a', MAX_LINE_BYTES, "\r\n\n");
	add_line(&stream, 'b', MAX_LINE_BYTES + 1, "\n");
	add_line(&stream, 'c', 10 * (size_t)MAX_LINE_BYTES, "\r\n");
	add_line(&stream, '\0', 3, "de\n");
	for (uint32_t largest = 1; largest < 300000; largest *= 3) {
		char *seen = cut_up(&stream, largest, &seed);

		assert_string_equal(seen, "8192a 0 long long 2d ");
		free(seen);
	}
	strbuf_free(&stream);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lines_are_the_same_however_the_bytes_arrive),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
