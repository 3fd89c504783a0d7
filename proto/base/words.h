/* Parsers for the simple values that the protocol, the configuration and templates share. Each
 * takes the whole of its text, and changes *out only on success. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"

/* A NAME is 1 to 64 of A-Z a-z 0-9 _ -. */
bool check_name(const char *text, struct error *error);

/* A NAME that a template can spell: no "-", and no digit first. */
bool check_identifier(const char *text, struct error *error);

/* 500ms, 5s, 1.5m, 2h, 1d, or seconds; from 1ms to 3650d. */
bool parse_duration(const char *text, msec *out, struct error *error);

/* A duration; or off, never, forever or 0, which give NEVER. */
bool parse_duration_or_never(const char *text, msec *out, struct error *error);

/* on/off, yes/no, true/false, 1/0. */
bool parse_switch(const char *text, bool *out, struct error *error);

/* Decimal digits, or hexadecimal ones after 0x. */
bool parse_integer(const char *text, int min, int max, int *out, struct error *error);

/* A decimal number with an optional sign and fraction. */
bool parse_number(const char *text, double min, double max, double *out, struct error *error);

/* From 0 to 100, with or without "%". */
bool parse_percent(const char *text, double *out, struct error *error);

/* One of a NULL-ended list of words, in any letter case; gives its index. */
bool parse_choice(const char *text, const char *const choices[], int *out, struct error *error);

/* Gives 0xrrggbb for a colour's name, for #rrggbb, or for three numbers such as 255,128,0, which is
 * how Home Assistant sends one. */
bool parse_color(const char *text, uint32_t *out, struct error *error);

/* Cuts white space off both ends, in place, and returns the new start. */
char *trim(char *text);

/* The length of the well-formed UTF-8 sequence at bytes, or 0 if there is none. */
size_t utf8_sequence_length(const char *bytes, size_t available);

/* The length of the UTF-8 byte-order mark that text starts with, or 0. Windows tools put one before
 * what they save or pipe. */
size_t utf8_mark_length(const char *text);

/* Replaces control characters and malformed UTF-8 with "?", in place, so that a quoted piece of
 * input can neither forge a line of a log or reply nor drive a terminal. */
void make_printable(char *text);
