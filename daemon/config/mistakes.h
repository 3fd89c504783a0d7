/* The mistakes of a configuration, gathered so that all are reported together. */
#pragma once

#include <stddef.h>

struct location {
	const char *file;
	size_t file_number; /* in the order of reading */
	unsigned line;	    /* 0 for the file as a whole */
};

struct mistake {
	size_t file_number;
	unsigned line;
	char *text; /* "FILE:LINE: what is wrong; what to try" */
};

/* Start with { 0 }; end with mistakes_free(). The items are in the order of the files. */
struct mistakes {
	struct mistake *items;
	size_t count;
	size_t left_out; /* how many were dropped, past the limit */
};

void mistakes_add(struct mistakes *mistakes, struct location at, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Writes each to the log. */
void mistakes_report(const struct mistakes *mistakes);
void mistakes_free(struct mistakes *mistakes);
