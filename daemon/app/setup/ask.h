/* Questions on a terminal or a pipe. None of them fails: a bad answer is asked for again, and the
 * end of the input, or a signal, ends the process. */
#ifndef LCDMUX_APP_SETUP_ASK_H
#define LCDMUX_APP_SETUP_ASK_H

#include <stdbool.h>
#include <stddef.h>

#include "config/config.h"

/* From now on, signals are noticed only at a question, so they cannot cut a change in half.
 * undo() runs before the process is ended. */
void ask_begin(void (*undo)(void *owner), void *owner);

#define ASK_FORMAT(index) __attribute__((format(printf, index, (index) + 1)))

/* usual is the answer to a bare Enter. */
bool ask_yes(bool usual, const char *format, ...) ASK_FORMAT(2);

/* Gives the index of one of the choices, and frees them; usual may be past them, for none. */
size_t ask_choice(struct strings *choices, size_t usual, const char *format, ...) ASK_FORMAT(3);
void add_choice(struct strings *choices, const char *format, ...) ASK_FORMAT(2);

/* Both give UTF-8 for free(), which may be empty. The first trims it; the second does not echo. */
char *ask_text(const char *usual, const char *format, ...) ASK_FORMAT(2);
char *ask_secret(const char *format, ...) ASK_FORMAT(1);

#endif
