#include "store/skim.h"

#include <stdbool.h>
#include <string.h>

#include "proto/base/limits.h"

/* A value takes a datum, and a block each for key and text. A byte takes itself, and at most three
 * of UTF-8. */
enum { MEMORY_PER_VALUE = 96, MEMORY_PER_BYTE = 4 };

struct skim {
	const char *at, *end;
	size_t values;
};

static bool take(struct skim *skim, char wanted)
{
	bool there = skim->at < skim->end && *skim->at == wanted;

	skim->at += there;
	return there;
}

static bool take_one_of(struct skim *skim, const char *wanted)
{
	while (*wanted && !take(skim, *wanted))
		wanted++;
	return *wanted;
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
	while (take_one_of(skim, " \n"))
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

static bool take_number(struct skim *skim)
{
	take(skim, '-');
	return (take(skim, '0') || take_digits(skim)) && (!take(skim, '.') || take_digits(skim));
}

/* After its opening quote. */
static bool take_string(struct skim *skim)
{
	while (skim->at < skim->end) {
		unsigned char byte = (unsigned char)*skim->at++;

		if (byte == '"')
			return true;
		if (byte < ' ' || (byte == '\\' && !take_one_of(skim, "\"\\/nt")))
			return false;
	}
	return false;
}

static bool take_value(struct skim *skim, int depth);

static bool take_members(struct skim *skim, char closer, int depth)
{
	if (depth == MAX_JSON_DEPTH)
		return false;
	if (take_sign(skim, closer))
		return true;
	do {
		if (closer == '}' &&
		    !(take_sign(skim, '"') && take_string(skim) && take_sign(skim, ':')))
			return false;
		if (!take_value(skim, depth + 1))
			return false;
	} while (take_sign(skim, ','));
	return take(skim, closer);
}

static bool take_value(struct skim *skim, int depth)
{
	skim->values++;
	if (take_sign(skim, '{'))
		return take_members(skim, '}', depth);
	if (take(skim, '['))
		return take_members(skim, ']', depth);
	if (depth == 0)
		return false;
	if (take(skim, '"'))
		return take_string(skim);
	return take_word(skim, "true") || take_word(skim, "false") || take_word(skim, "null") ||
	       take_number(skim);
}

size_t payload_skim(const char *bytes, size_t length)
{
	struct skim skim = { bytes, bytes + length, 0 };

	if (length > MAX_SKIMMED_BYTES || !take_value(&skim, 0) || skim.at != skim.end)
		return 0;
	return skim.values * MEMORY_PER_VALUE + length * MEMORY_PER_BYTE;
}
