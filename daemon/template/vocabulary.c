#include "template/vocabulary.h"

#include <string.h>

#define AS_ENGLISH(key, english) english,

static const char words[WORD_COUNT][24] = { VOCABULARY(AS_ENGLISH) };

const char *vocabulary_replacement(const struct vocabulary *vocabulary, const char *english)
{
	for (size_t i = 0; vocabulary && i < WORD_COUNT; i++)
		if (strcmp(words[i], english) == 0)
			return vocabulary->replacements[i];
	return NULL;
}

const char *vocabulary_word(const struct vocabulary *vocabulary, const char *english)
{
	const char *replacement = vocabulary_replacement(vocabulary, english);

	return replacement ? replacement : english;
}
