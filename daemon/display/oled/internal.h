/* Graphic OLEDs: the SSD1306 and similar controllers. What this folder's files share. */
#pragma once

#include "display/driver.h"
#include "display/oled/raster/raster.h"

/* models.c: the controllers, and the glass that each is sold with. */

/* How hard the pixels are driven: the arguments of two commands, in the controller's own terms. */
struct oled_drive {
	uint8_t precharge, deselect_level;
};

/* Contrast alone dims an OLED very little, so a low brightness also drives it more softly. */
enum drive_level { DRIVE_FULL, DRIVE_LOW, DRIVE_LOWEST, DRIVE_COUNT };

/* How the glass is wired to its controller. Most show the middle columns of the memory. */
struct oled_glass {
	int width, height;
	bool rows_alternate;	 /* between the two sides of the controller */
	bool starts_at_0;	 /* it shows the first columns, or the last when flipped */
	bool lacks_resistor;	 /* so the controller must make its own reference current */
	bool columns_lie_across; /* it is mounted a quarter turn from the memory */
};

/* What `details` points to in an OLED's struct model. */
struct oled_chip {
	const struct oled_glass *sizes; /* the default first, ended by { 0 } */
	int columns;			/* in its memory */
	bool scans_columns;		/* it lights a column at a time; the others light a row */
	int warm_up_ms;	   /* between starting the charge pump and lighting the glass */
	bool starts_dark;  /* its charge pump should be set up only while the glass is off */
	int full_contrast; /* the makers' own set-ups stop here; more only wears the glass */
	struct oled_drive drives[DRIVE_COUNT];
	uint8_t setup[24]; /* the start-up commands that are particular to this controller */
	size_t setup_length;
};

extern const struct model oled_models[];
extern const struct appearance oled_appearances[];

static inline bool address_fits_oled(int address)
{
	return address == 0x3c || address == 0x3d;
}

/* The model's glass of that size, or NULL. */
const struct oled_glass *oled_glass_find(const struct model *model, int width, int height);

/* How many columns of the memory the glass shows. */
static inline int oled_glass_columns(const struct oled_glass *glass)
{
	return glass->columns_lie_across ? glass->height : glass->width;
}

/* paint.c: the members of struct driver that use the link. */

struct display *oled_open(struct link *link);
enum transfer_result oled_start(struct display *display, const struct frame *frame);
enum transfer_result oled_show(struct display *display, const struct frame *frame);
enum transfer_result oled_heal(struct display *display, int step);

/* unifont.c: lets the next text that needs GNU Unifont look for its file again, if that was
 * missing. */
void unifont_seek_again(void);

/* png.c: the load_picture() of struct driver. */
bool oled_load_picture(const char *path, struct picture *out, struct error *error);
