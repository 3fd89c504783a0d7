/* What the files of this driver share. */
#ifndef LCDMUX_DISPLAY_OLED_PARTS_H
#define LCDMUX_DISPLAY_OLED_PARTS_H

#include "display/oled/oled.h"
#include "text/capabilities.h"

enum { OLED_MAX_COLUMN_OFFSET = 4 };

/* The details of a model. */
struct oled_chip {
	int columns;	   /* in its memory; the glass shows the middle ones */
	int warm_up_ms;	   /* between starting the charge pump and lighting the glass */
	uint8_t setup[24]; /* the commands that are its own */
	size_t setup_length;
};

extern const struct model oled_models[];

/* Members of the driver. */
void oled_describe(const struct panel_settings *settings, struct capabilities *out);
void oled_draw_pattern(const struct panel_settings *settings, struct frame *out);
void oled_explain_pattern(const struct panel_settings *settings, struct strbuf *out);
struct display *oled_open(const struct panel_settings *settings, struct error *error);
enum transfer_result oled_start(struct display *display, const struct frame *frame,
				struct error *error);
enum transfer_result oled_show(struct display *display, const struct frame *frame,
			       struct error *error);
enum transfer_result oled_heal(struct display *display, int step, struct error *error);
void oled_close(struct display *display);

#endif
