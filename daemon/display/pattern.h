/* The picture of --test-pattern, which reveals a wrong size, ROM or wiring. */
#ifndef LCDMUX_DISPLAY_PATTERN_H
#define LCDMUX_DISPLAY_PATTERN_H

#include "text/frame.h"

void test_pattern_draw(int cols, int rows, enum rom rom, struct frame *out);

/* Appends lines that say how the pattern should look, and what each deviation means. */
void test_pattern_explain(const struct frame *pattern, struct strbuf *out);

#endif
