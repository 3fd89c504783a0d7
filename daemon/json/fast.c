#include "json/fast.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "json/lenient.h"

enum { MAX_FAST_BYTES = 4096 };
/* A value needs a datum, and a heap block each for its key and text. An input byte is stored once,
 * and becomes at most three bytes of UTF-8. */
enum { MEMORY_PER_VALUE = 96, MEMORY_PER_BYTE = 4 };

/* Each take_ function consumes what it names, or returns false. It only checks if out is NULL, and
 * otherwise also builds *out, which must be freed even after a failure. */
struct reader {
	const char *at, *end;
	size_t values;
	msec now;
};

static bool take(struct reader *reader, char wanted)
{
	bool there = reader->at < reader->end && *reader->at == wanted;

	reader->at += there;
	return there;
}

static bool take_word(struct reader *reader, const char *word)
{
	size_t length = strlen(word);
	bool there =
		(size_t)(reader->end - reader->at) >= length && !memcmp(reader->at, word, length);

	reader->at += there ? length : 0;
	return there;
}

static bool take_symbol(struct reader *reader, char symbol)
{
	while (take(reader, ' ') || take(reader, '\n'))
		continue;
	return take(reader, symbol);
}

static bool take_digits(struct reader *reader)
{
	const char *start = reader->at;

	while (reader->at < reader->end && *reader->at >= '0' && *reader->at <= '9')
		reader->at++;
	return reader->at > start;
}

static bool take_number(struct reader *reader, double *out)
{
	const char *start = reader->at;

	take(reader, '-');
	if (!take(reader, '0') && !take_digits(reader))
		return false;
	if (out && reader->at - start > EXACT_DIGITS)
		return false;

	bool is_whole = !take(reader, '.');

	if (!is_whole && !take_digits(reader))
		return false;
	/* The bytes have no terminator, so strtod() needs a delimiter to stop at. */
	if (reader->at == reader->end || !*reader->at || !strchr(",]} \n", *reader->at))
		return false;
	if (out)
		*out = is_whole ? (double)strtoll(start, NULL, 10) : strtod(start, NULL);
	return true;
}

/* After its opening quote. */
static bool take_string(struct reader *reader, char **out)
{
	const char *start = reader->at;

	while (reader->at < reader->end && *reader->at != '"') {
		unsigned char byte = (unsigned char)*reader->at++;

		if (byte < ' ' || (out && (byte == '\\' || byte > '~')))
			return false;
		if (byte == '\\' && !take(reader, '"') && !take(reader, '\\') &&
		    !take(reader, '/') && !take(reader, 'n') && !take(reader, 't'))
			return false;
	}
	if (out)
		*out = xstrndup(start, (size_t)(reader->at - start));
	return take(reader, '"');
}

static bool take_value(struct reader *reader, int depth, struct datum *out);

static struct datum *add_member(struct datum *container)
{
	enum { STEP = 16 };

	if (container->count % STEP == 0)
		container->members = xreallocarray(container->members, container->count + STEP,
						   sizeof *container);
	container->members[container->count] = (struct datum){ 0 };
	return &container->members[container->count++];
}

/* Declines a repeated key: Jansson uses its last value, and sorting loses the order. */
static bool finish_members(struct datum *container)
{
	uint32_t count = container->count;

	container->members = xreallocarray(container->members, count, sizeof *container);
	if (container->kind == DATUM_OBJECT)
		datum_sort(container);
	return container->count == count;
}

static bool take_members(struct reader *reader, enum datum_kind kind, int depth, struct datum *out)
{
	char closer = kind == DATUM_OBJECT ? '}' : ']';

	if (out)
		out->kind = kind;
	if (depth == MAX_JSON_DEPTH)
		return false;
	if (take_symbol(reader, closer))
		return true;
	do {
		struct datum *member = out ? add_member(out) : NULL;

		if (kind == DATUM_OBJECT &&
		    !(take_symbol(reader, '"') && take_string(reader, out ? &member->key : NULL) &&
		      take_symbol(reader, ':')))
			return false;
		if (!take_value(reader, depth + 1, member))
			return false;
	} while (take_symbol(reader, ','));
	return take(reader, closer) && (!out || finish_members(out));
}

static bool take_value(struct reader *reader, int depth, struct datum *out)
{
	struct datum discarded, *datum = out ? out : &discarded;

	reader->values++;
	datum->heard = reader->now;
	if (take_symbol(reader, '{'))
		return take_members(reader, DATUM_OBJECT, depth, out);
	if (take(reader, '['))
		return take_members(reader, DATUM_LIST, depth, out);
	if (depth == 0)
		return false;
	if (take(reader, '"')) {
		datum->kind = DATUM_TEXT;
		return take_string(reader, out ? &out->text : NULL);
	}
	if (take_word(reader, "null")) {
		datum->kind = DATUM_NULL;
		return true;
	}

	bool is_true = take_word(reader, "true");

	if (is_true || take_word(reader, "false")) {
		datum->kind = DATUM_BOOL;
		datum->number = is_true;
		return true;
	}
	datum->kind = DATUM_NUMBER;
	return take_number(reader, out ? &out->number : NULL);
}

size_t json_fast_check(const char *bytes, size_t length)
{
	struct reader reader = { .at = bytes, .end = bytes + length };

	if (length > MAX_FAST_BYTES || !take_value(&reader, 0, NULL) || reader.at != reader.end)
		return 0;
	return reader.values * MEMORY_PER_VALUE + length * MEMORY_PER_BYTE;
}

bool json_fast_parse(const char *bytes, size_t length, msec now, struct datum *out)
{
	struct reader reader = { .at = bytes, .end = bytes + length, .now = now };

	*out = (struct datum){ 0 };
	if (length <= MAX_FAST_BYTES && take_value(&reader, 0, out) && reader.at == reader.end)
		return true;
	datum_free(out);
	return false;
}
