/* The interface of a family of displays: its models, the checks of their settings, and how to paint
 * frames on them. Each family has a folder, and a row in the table in model.c. */
#pragma once

#include "display/link.h"
#include "display/settings.h"
#include "text/frame.h"

/* The I2C addresses of displays. */
enum {
	ADDRESS_FIRST = 0x03,
	ADDRESS_LAST = 0x77,
	ADDRESS_USUAL_MCP230XX = 0x20,
	ADDRESS_USUAL_BACKPACK = 0x27,
	ADDRESS_AIP31068 = 0x3e, /* also the ST7032's; fixed in each */
};

/* A "native" module is one whose controller has an I2C interface of its own. */
static inline bool address_fits_native(int address)
{
	return address >= 0x3c && address <= 0x3f;
}

static inline bool address_fits_mcp230xx(int address)
{
	return address >= 0x20 && address <= 0x27;
}

/* A PCF8574 or a PCF8574A. The addresses of the PCF8574A include those of native modules. */
static inline bool address_fits_backpack(int address)
{
	return address_fits_mcp230xx(address) || (address >= 0x38 && address <= 0x3f);
}

/* An open display. Each driver's own state starts with this struct. */
struct display {
	struct link *link;
	int heal_steps; /* a heal is split up, so that new frames can go in between */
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

	/* Fills in the family's defaults, including cols and rows, and checks the keys against each
	 * other. The interface and address are already set. On failure it points *key at the name
	 * of the faulty key, and still leaves a usable size. */
	bool (*complete)(struct panel_settings *settings, const char **key, struct error *error);
	/* Adds the display's capabilities. cols and rows are already set; the user's glyphs must be
	 * left alone. */
	void (*describe)(const struct panel_settings *settings, struct capabilities *out);
	/* A static warning about a setting that is allowed but probably wrong, or NULL. */
	const char *(*hint)(const struct panel_settings *settings);

	/* Reads the file of a [glyph]. NULL in a family that shows no pictures. */
	bool (*load_picture)(const char *path, struct picture *out, struct error *error);

	/* Draws the picture of --test-pattern. */
	void (*draw_pattern)(const struct panel_settings *settings, struct frame *out);
	/* Appends lines that say what each deviation from that picture means. */
	void (*explain_pattern)(const struct panel_settings *settings, struct strbuf *out);

	/* The functions from here on run on the writer's thread, and block until the controller is
	 * ready for more. After TRANSFER_ADAPTED the caller calls start() again, and after
	 * TRANSFER_FAILED it frees the display and closes the link. */

	/* Borrows a closed link, opens it, and sends nothing. Returns a display for free(), or NULL
	 * if there is no device. */
	struct display *(*open)(struct link *link);
	/* Initialises and paints a display in any state: it may be halfway through a command, or
	 * only just have got power. */
	enum transfer_result (*start)(struct display *display, const struct frame *frame);
	/* Sends what differs from the last frame. That includes power, and the light if the same
	 * chip drives it; light_device.h handles other lights. */
	enum transfer_result (*show)(struct display *display, const struct frame *frame);
	/* Sends part of the last frame, or of the set-up, again. Steps 0 to heal_steps - 1 together
	 * repair any damage from noise or a reset, and are invisible on a healthy display. */
	enum transfer_result (*heal)(struct display *display, int step);
	/* Gives a bit for each enum plate_key that is held. Called only if settings->reads_keys. */
	enum transfer_result (*read_keys)(struct display *display, unsigned *keys);
	/* Optional: leaves a display that still answers as other programs expect to find it, with
	 * the picture on the glass. */
	void (*stop)(struct display *display);
};

extern const struct driver hd44780_driver, oled_driver;

/* The module at an index among those that can have this I2C address, commonest first; NULL past
 * the last. Only families that are in this build count. */
const struct appearance *probe_appearance(int address, size_t index);

/* The model at an index among all in this build; NULL past the last. */
const struct model *model_at(size_t index);

/* Reads a picture with whichever family in this build can show it. The error names the file. */
bool display_load_picture(const char *path, struct picture *out, struct error *error);

/* Finds a model by its name, in any letter case; NULL if there is none. */
const struct model *model_named(const char *name);

/* pins.c: the checks of `pins` that the families share. */

/* A set of pins, or of their levels, has one bit for each enum pin. */
#define PIN_LEVEL(pin) (1U << (pin))

static inline bool pin_is_wired(const struct pins *pins, enum pin pin)
{
	return pins->line[pin] >= 0;
}

uint32_t pins_wired(const struct pins *pins);
void pins_unwire(struct pins *pins);

/* Checks that every needed pin is wired, and no other but the optional ones. The error for a
 * missing pin shows the example. */
bool pins_check_set(const struct panel_settings *settings, uint32_t needed, uint32_t optional,
		    const char *example, struct error *error);

/* Checks that no two pins share a line, and that an expander has those bits. */
bool pins_check_numbers(const struct panel_settings *settings, struct error *error);
