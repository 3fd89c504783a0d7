/* Unicode text, from the bytes that arrive to one character a cell. "Clean" text is what
 * text_clean() returns. The caller frees every returned string. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "text/charset.h"

/* Gives valid UTF-8: bytes that are not are read as Windows-1252, and NUL bytes are dropped.
 * Nothing else changes, so it suits passwords, topics and JSON documents. */
char *text_to_utf8(const char *bytes, size_t length);

/* As text_to_utf8(), for a whole file, which may also have a byte-order mark or be UTF-16. Line
 * ends become "\n". */
char *text_from_file(const char *bytes, size_t length);

/* As text_to_utf8(), then NFC, without ANSI escapes and control characters. Tabs stay, and every
 * kind of line break becomes "\n". Takes time in proportion to length. */
char *text_clean(const char *bytes, size_t length);

/* How many characters a reader would count in clean text. */
size_t text_count(const char *text);

/* How many bytes the first so many characters of clean text take. */
size_t text_prefix_bytes(const char *text, size_t characters);

/* Turns clean text into one code point a cell, tabs and line breaks included. Stores at most room
 * of them, and returns how many there are in all; out may be NULL if room is 0. */
size_t text_to_cells(const struct charset *charset, const char *text, uint32_t *out, size_t room);

/* As text_to_cells(), but returns all *count of them, for free(). */
uint32_t *text_to_new_cells(const struct charset *charset, const char *text, size_t *count);

/* Puts cells that are read from the right into their order on the glass, and returns whether there
 * are any such. Tabs, and the blanks beside them and at both ends, keep their places. */
bool text_reorder(const struct charset *charset, uint32_t *cells, size_t count);

/* Whether it is, or has, a letter that only the further scripts can show. Kana can do without, as
 * half-width katakana. */
bool character_needs_scripts(const struct scripts *scripts, uint32_t character);
bool text_needs_scripts(const struct scripts *scripts, const char *text);

/* How many leading bytes of clean text fit in so many cells, without splitting a character. */
size_t text_fitting_bytes(const struct charset *charset, const char *text, size_t cells);

/* How many leading bytes fit in max_bytes without splitting a code point. */
size_t text_bytes_within(const char *text, size_t max_bytes);

/* Whether the text has each of the words, which are separated by spaces. Letter case and accents
 * make no difference, in any script. Both are valid UTF-8. */
bool text_has_words(const char *text, const char *words);
