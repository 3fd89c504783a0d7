/* Shell completion, from the table of commands. */
#ifndef LCDMUX_CLIENT_COMPLETE_H
#define LCDMUX_CLIENT_COMPLETE_H

/* Prints, one a line, what may follow the words, which are ended by NULL. "NAME" stands for the
 * names of screens, which only the daemon knows. */
void complete_print(char *const *words);

#endif
