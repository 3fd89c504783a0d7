#include "store/skim.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "store/payload.h"

/* A value takes a datum, and a block each for key and text. A byte takes itself, and at most three
 * of UTF-8. */
enum { MEMORY_PER_VALUE = 96, MEMORY_PER_BYTE = 4 };

/* Whatever takes a datum also builds it, unless it is NULL; it is for datum_free() in any case. */
struct skim {
	const char *at, *end;
	size_t values;
	msec now;
};

static bool take(struct skim *skim, char wanted)
{
	bool there = skim->at < skim->end && *skim->at == wanted;

	skim->at += there;
	return there;
}

static bool take_word(struct skim *skim, const char *word)
{
	size_t length = strlen(word);
	bool there = (size_t)(skim->end - skim->at) >= length && !memcmp(skim->at, word, length);

	skim->at += there ? length : 0;
	return there;
}

static bool take_sign(struct skim *skim, char sign)
{
	while (take(skim, ' ') || take(skim, '\n'))
		continue;
	return take(skim, sign);
}

static bool take_digits(struct skim *skim)
{
	const char *start = skim->at;

	while (skim->at < skim->end && *skim->at >= '0' && *skim->at <= '9')
		skim->at++;
	return skim->at > start;
}

static bool take_number(struct skim *skim, double *out)
{
	const char *start = skim->at;

	take(skim, '-');
	if (!take(skim, '0') && !take_digits(skim))
		return false;
	if (out && skim->at - start > EXACT_DIGITS)
		return false;

	bool is_whole = !take(skim, '.');

	if (!is_whole && !take_digits(skim))
		return false;
	/* The bytes have no terminator, and only these keep strtod() within them. */
	if (skim->at == skim->end || !*skim->at || !strchr(",]} \n", *skim->at))
		return false;
	if (out)
		*out = is_whole ? (double)strtoll(start, NULL, 10) : strtod(start, NULL);
	return true;
}

/* After its opening quote. */
static bool take_string(struct skim *skim, char **out)
{
	const char *start = skim->at;

	while (skim->at < skim->end && *skim->at != '"') {
		unsigned char byte = (unsigned char)*skim->at++;

		if (byte < ' ' || (out && (byte == '\\' || byte > '~')))
			return false;
		if (byte == '\\' && !take(skim, '"') && !take(skim, '\\') && !take(skim, '/') &&
		    !take(skim, 'n') && !take(skim, 't'))
			return false;
	}
	if (out)
		*out = xstrndup(start, (size_t)(skim->at - start));
	return take(skim, '"');
}

static bool take_value(struct skim *skim, int depth, struct datum *out);

static struct datum *add_member(struct datum *container)
{
	enum { STEP = 16 };

	if (container->count % STEP == 0)
		container->members = xreallocarray(container->members, container->count + STEP,
						   sizeof *container);
	container->members[container->count] = (struct datum){ 0 };
	return &container->members[container->count++];
}

/* Fails for a repeated key, of which the last would have to win. */
static bool finish_members(struct datum *container)
{
	uint32_t count = container->count;

	container->members = xreallocarray(container->members, count, sizeof *container);
	if (container->kind == DATUM_OBJECT)
		datum_sort(container);
	return container->count == count;
}

static bool take_members(struct skim *skim, enum datum_kind kind, int depth, struct datum *out)
{
	char closer = kind == DATUM_OBJECT ? '}' : ']';

	if (out)
		out->kind = kind;
	if (depth == MAX_JSON_DEPTH)
		return false;
	if (take_sign(skim, closer))
		return true;
	do {
		struct datum *member = out ? add_member(out) : NULL;

		if (kind == DATUM_OBJECT &&
		    !(take_sign(skim, '"') && take_string(skim, out ? &member->key : NULL) &&
		      take_sign(skim, ':')))
			return false;
		if (!take_value(skim, depth + 1, member))
			return false;
	} while (take_sign(skim, ','));
	return take(skim, closer) && (!out || finish_members(out));
}

static bool take_value(struct skim *skim, int depth, struct datum *out)
{
	struct datum unwanted, *datum = out ? out : &unwanted;

	skim->values++;
	datum->heard = skim->now;
	if (take_sign(skim, '{'))
		return take_members(skim, DATUM_OBJECT, depth, out);
	if (take(skim, '['))
		return take_members(skim, DATUM_LIST, depth, out);
	if (depth == 0)
		return false;
	if (take(skim, '"')) {
		datum->kind = DATUM_TEXT;
		return take_string(skim, out ? &out->text : NULL);
	}
	if (take_word(skim, "null")) {
		datum->kind = DATUM_NULL;
		return true;
	}

	bool is_true = take_word(skim, "true");

	if (is_true || take_word(skim, "false")) {
		datum->kind = DATUM_BOOL;
		datum->number = is_true;
		return true;
	}
	datum->kind = DATUM_NUMBER;
	return take_number(skim, out ? &out->number : NULL);
}

size_t payload_skim(const char *bytes, size_t length)
{
	struct skim skim = { .at = bytes, .end = bytes + length };

	if (length > MAX_SKIMMED_BYTES || !take_value(&skim, 0, NULL) || skim.at != skim.end)
		return 0;
	return skim.values * MEMORY_PER_VALUE + length * MEMORY_PER_BYTE;
}

bool payload_read_plain(const char *bytes, size_t length, msec now, struct datum *out)
{
	struct skim skim = { .at = bytes, .end = bytes + length, .now = now };

	*out = (struct datum){ 0 };
	if (length <= MAX_SKIMMED_BYTES && take_value(&skim, 0, out) && skim.at == skim.end)
		return true;
	datum_free(out);
	return false;
}
