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

/* Whether it has no fraction. */
bool number_is_whole(double number);
