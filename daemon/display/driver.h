/* What a family of displays offers to the rest: its models, the checks of their settings, and the
 * way to keep their glass in step with frames. Each family has a folder, and a row in model.c. */
#ifndef LCDMUX_DISPLAY_DRIVER_H
#define LCDMUX_DISPLAY_DRIVER_H

#include "display/settings.h"
#include "hw/transfer.h"
#include "text/frame.h"

/* The I2C addresses of displays. */
enum {
	ADDRESS_FIRST = 0x03,
	ADDRESS_LAST = 0x77,
	ADDRESS_USUAL_MCP230XX = 0x20,
	ADDRESS_USUAL_BACKPACK = 0x27,
	ADDRESS_AIP31068 = 0x3e, /* and the ST7032; neither can have another */
};

static inline bool address_fits_native(int address)
{
	return address >= 0x3c && address <= 0x3f;
}

static inline bool address_fits_mcp230xx(int address)
{
	return address >= 0x20 && address <= 0x27;
}

/* The PCF8574 and the PCF8574A, which overlaps the native modules. */
static inline bool address_fits_backpack(int address)
{
	return address_fits_mcp230xx(address) || (address >= 0x38 && address <= 0x3f);
}

/* An open display: the first member of the driver's own state. */
struct display {
	int heal_steps; /* a long heal is cut up, so that new frames can go in between */
	uint64_t bytes; /* sent since it was opened */
};

/* How a user can recognise a module by looking at it, since its address does not identify it.
 * --probe and the set-up list these. */
struct appearance {
	bool (*fits)(int address); /* whether the module can have this I2C address */
	const char *looks;
	const char *model;     /* as in [display] */
	const char *interface; /* as in [display]; NULL for the model's default */
	const char *sizes[8];  /* commonest first, ended by NULL; none if the model has one size */
};

struct driver {
	const struct model *models;	      /* ended by { 0 } */
	const struct appearance *appearances; /* commonest first, ended by { 0 } */

	/* Fills in the defaults that are the family's own, cols and rows among them, and checks the
	 * keys against each other. The interface and address are settled by then. Even a failure
	 * leaves a usable size; it points *key at the name of the key to blame. */
	bool (*complete)(struct panel_settings *settings, const char **key, struct error *error);
	/* Adds what it can do; cols and rows are set, and the user's glyphs must stay. */
	void (*describe)(const struct panel_settings *settings, struct capabilities *out);
	/* A constant line about a choice that is allowed but suspect, or NULL. */
	const char *(*hint)(const struct panel_settings *settings);

	/* The picture of --test-pattern, and lines that say what each deviation from it means. */
	void (*draw_pattern)(const struct panel_settings *settings, struct frame *out);
	void (*explain_pattern)(const struct panel_settings *settings, struct strbuf *out);

	/* The rest run on the writer's thread, and block until the controller is ready for more.
	 * After TRANSFER_ADAPTED comes start(), and after TRANSFER_FAILED close(). */

	/* Borrows the settings, and sends nothing. NULL with *error set if there is no device. */
	struct display *(*open)(const struct panel_settings *settings, struct error *error);
	/* Paints a display of which nothing is known: it may be halfway through a command, or only
	 * just have got power. */
	enum transfer_result (*start)(struct display *display, const struct frame *frame,
				      struct error *error);
	/* Sends what differs from the last frame. That includes power, and the light as far as the
	 * same chip drives it; lamp.h has the others. */
	enum transfer_result (*show)(struct display *display, const struct frame *frame,
				     struct error *error);
	/* Says part of the last frame again. Steps 0 to heal_steps - 1 together repair any
	 * disturbance, and none shows on a healthy display. */
	enum transfer_result (*heal)(struct display *display, int step, struct error *error);
	/* Only called if settings->reads_keys. Gives a bit for each that is held. */
	enum transfer_result (*read_keys)(struct display *display, unsigned *keys,
					  struct error *error);
	/* Leaves the picture on the glass, and frees the display. */
	void (*close)(struct display *display);
};

extern const struct driver hd44780_driver, oled_driver;

/* The module at an index among those that can have this I2C address, commonest first; NULL past
 * the last. Only families that are in this build count. */
const struct appearance *probe_appearance(int address, size_t index);

#endif
