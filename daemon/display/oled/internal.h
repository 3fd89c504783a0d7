/* Graphic OLEDs: the SSD1306 and similar controllers. What this folder's files share. */
#pragma once

#include "display/driver.h"
#include "display/oled/raster/raster.h"

/* The members of struct driver that use the bus, in paint.c. */
struct display *oled_open(const struct panel_settings *settings, struct error *error);
enum transfer_result oled_start(struct display *display, const struct frame *frame,
				struct error *error);
enum transfer_result oled_show(struct display *display, const struct frame *frame,
			       struct error *error);
enum transfer_result oled_heal(struct display *display, int step, struct error *error);
void oled_close(struct display *display);

/* Lets the next text that needs GNU Unifont look for its file again, if that was missing. */
void unifont_seek_again(void);

/* The load_picture() of struct driver. */
bool oled_load_picture(const char *path, struct picture *out, struct error *error);
