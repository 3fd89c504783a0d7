/* Numbers as text, always with a decimal point. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "proto/base/strbuf.h"

/* How many leading bytes spell a decimal number, such as -1.5e3; 0 if none do. */
size_t number_length(const char *text);

/* Parses a finite number with nothing but spaces around it. Changes *out only on success. */
bool number_read(const char *text, double *out);

/* Appends whole numbers in full, others with up to 12 significant digits. */
void number_print(struct strbuf *out, double number);

/* As "%.*f" gives it, for free(). That rounds the exact binary value, half to even, as Python does.
 */
char *number_with_decimals(double number, int decimals);

/* Whether it has no fraction. */
bool number_is_whole(double number);
