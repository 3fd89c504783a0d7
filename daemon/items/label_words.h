/* What label.c knows about words, in the languages that homes are most often named in.
 *
 * Each list is of phrases in small letters, with a "|" before and after each. */
#pragma once

/* Words that say nothing about which thing it is. */
extern const char filler_words[];

/* Words that only join others, and must not be left at either end of a label. */
extern const char joining_words[];

/* What a light or a switch is called, which its value half says. */
extern const char switch_words[];

/* Entries such as "temperature=Temp". One that starts with "-" is the end of a compound word. */
extern const char short_forms[];

/* The words that go without saying beside a value of this unit, device class or domain; or "". */
const char *words_said_by(const char *key);
