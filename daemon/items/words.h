/* A name as a list of words, which are compared without regard to letter case, and the words that
 * labels know. All text is clean. */
#pragma once

#include <stdbool.h>

#include "proto/base/strbuf.h"

enum { MAX_WORDS = 24 };

/* A bit for each word. */
typedef uint32_t word_set;

/* Start with { 0 }. Owns its strings. */
struct word_list {
	char *text[MAX_WORDS], *folded[MAX_WORDS]; /* as written, and in small letters */
	int count;
};

word_set word_range(int first, int count);

/* Appends the words of a text, which may be NULL. Word MAX_WORDS takes all the rest. */
void word_list_add(struct word_list *words, const char *part);

/* Leaves it empty. */
void word_list_free(struct word_list *words);

/* Where the words have all of the phrase in a row, or 0. */
word_set word_list_find(const struct word_list *words, const struct word_list *phrase);

/* The same for two texts, each of which may be NULL. */
bool text_has_phrase(const char *text, const char *phrase);

/* The words from `first` on that make the longest phrase of one of the lists below, or 0. *end,
 * unless it is NULL, gets the place in the list after that phrase. */
word_set words_listed_at(const struct word_list *words, int first, const char *list,
			 const char **end);

/* For free(). */
char *in_small_letters(const char *text);

uint64_t hash_ignoring_case(const char *text);

/* Appends the text, with a capital first letter. */
void add_capitalized(struct strbuf *out, const char *text);

/* "Front door" for front_door; for free(). */
char *name_from_id(const char *id);

/* Known words, in the languages that homes are most often named in. Each list is of phrases in
 * small letters, with a "|" before and after each. */

/* Words that say nothing about which thing it is. */
extern const char filler_words[];

/* Words that only join others, and must not be left at either end of a label. */
extern const char joining_words[];

/* What a light or a switch is called, which its value partly implies. */
extern const char switch_words[];

/* Entries such as "temperature=Temp". One that starts with "-" is the end of a compound word. */
extern const char short_forms[];

/* The words that go without saying beside a value of this unit, device class or domain; or "". */
const char *words_implied_by(const char *key);
