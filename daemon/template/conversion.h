/* One value in a format, whether that was written with % or with braces. The format may come from a
 * payload, so printf never sees it. */
#ifndef LCDMUX_TEMPLATE_CONVERSION_H
#define LCDMUX_TEMPLATE_CONVERSION_H

#include "template/value.h"

struct conversion {
	char fill[5];  /* one character */
	char align;    /* <, >, ^, or = to fill between the sign and the digits */
	char sign;     /* + or a space before what is not negative, or 0 */
	char grouping; /* between thousands, or 0 */
	bool alternate;
	int width;
	int precision; /* or -1 */
	char letter;   /* as for printf, or b for binary, % for percent, and 0 for as it prints */
};

/* Reads digits, and stops counting just past the most that a row could hold. */
int conversion_read_count(const char **format);

/* Appends the value; false if it does not suit the letter. */
bool conversion_put(struct run *run, const struct conversion *conversion, const struct value *value,
		    struct strbuf *out);

#endif
