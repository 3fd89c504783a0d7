/* Writes a [screen] section that the configuration reads back as it was meant. */
#ifndef LCDMUX_WEB_SECTION_H
#define LCDMUX_WEB_SECTION_H

#include "proto/base/strbuf.h"

/* Appends the line for a row, counted from 1. source is clean text without a line break. */
void section_add_row(struct strbuf *section, int row, const char *source);

#endif
