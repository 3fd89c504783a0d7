/* The keys of [words], which derive from the vocabulary. */
#include <string.h>

#include "config/section.h"
#include "template/vocabulary.h"

enum { MAX_WORD_BYTES = 100 };

static bool assign_word(const struct assignment *assignment)
{
	if (strlen(assignment->value) > MAX_WORD_BYTES)
		return refuse(assignment->error,
			      "the word is past the limit of %d bytes; shorten it", MAX_WORD_BYTES);
	return assign_shown_text(assignment);
}

#define AS_KEY(key, english) \
	{ #key, assign_word, WORD_##key * sizeof(char *), KEY_ALTERNATIVE, english, NULL },

static const struct key keys[] = { VOCABULARY(AS_KEY){ 0 } };

static void prepare(const struct loader *loader)
{
	loader->config->board.vocabulary = config_settings(loader->config, &words_section);
}

const struct section words_section = {
	.name = "words",
	.keys = keys,
	.size = sizeof(struct vocabulary),
	.prepare = prepare,
};
