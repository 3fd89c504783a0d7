/* Values as text. */
#ifndef LCDMUX_TEMPLATE_PRINT_H
#define LCDMUX_TEMPLATE_PRINT_H

#include "template/value.h"

/* Appends the value as the panel shows it. Stops soon after out passes what the run allows. */
void print_value(struct run *run, const struct value *value, struct strbuf *out);

/* The same as a string that lasts for the run, cut to what it allows. */
const char *print_shown(struct run *run, const struct value *value);

/* The text that filters work on: as shown, but whole and with a decimal point. */
const char *print_plain(struct run *run, const struct value *value);

/* Appends the digits of a number, with the decimal mark in use. */
void print_digits(const struct run *run, const char *digits, struct strbuf *out);

/* How many leading bytes fit in room without splitting a code point. */
size_t print_fitting_bytes(const char *text, size_t room);

#endif
