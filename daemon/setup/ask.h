/* Questions on a terminal or a pipe. None of them fails: a bad answer is asked for again, and the
 * end of the input, or a signal, ends the process. */
#pragma once

#include "config/config.h"

/* From now on, signals are noticed only at a question, so they cannot cut a change in half.
 * undo() runs before the process is ended. */
void ask_begin(void (*undo)(void *owner), void *owner);

#define ASK_FORMAT(index) __attribute__((format(printf, index, (index) + 1)))

/* Asks for yes or no. usual is the answer to a bare Enter. */
bool ask_yes(bool usual, const char *format, ...) ASK_FORMAT(2);

/* Appends a choice, with anything unprintable in it replaced. */
void add_choice(struct strings *choices, const char *format, ...) ASK_FORMAT(2);

/* Returns the index of the chosen one, and frees the choices. A bare Enter takes the index usual;
 * with SIZE_MAX there, the user must type a number. */
size_t ask_choice(struct strings *choices, size_t usual, const char *format, ...) ASK_FORMAT(3);

/* Returns the trimmed answer in UTF-8, for free(). A bare Enter gives usual, or "" for NULL. */
char *ask_text(const char *usual, const char *format, ...) ASK_FORMAT(2);

/* Reads without an echo. Returns the answer in UTF-8, not trimmed, for free(). */
char *ask_secret(const char *format, ...) ASK_FORMAT(1);
