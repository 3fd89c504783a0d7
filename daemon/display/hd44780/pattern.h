/* The picture of --test-pattern, which reveals a wrong size, ROM or wiring. */
#ifndef LCDMUX_DISPLAY_HD44780_PATTERN_H
#define LCDMUX_DISPLAY_HD44780_PATTERN_H

#include "display/driver.h"

/* As in struct driver. */
void hd44780_draw_pattern(const struct panel_settings *settings, struct frame *out);
void hd44780_explain_pattern(const struct panel_settings *settings, struct strbuf *out);

#endif
