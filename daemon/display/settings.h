/* Which display is attached, and how. Plain data that owns nothing. */
#pragma once

#include <stdbool.h>

#include "hw/device.h"
#include "proto/base/msec.h"
#include "text/frame.h"

enum interface {
	INTERFACE_UNSET,
	INTERFACE_I2C,
	INTERFACE_PCF8574,
	INTERFACE_MCP23008,
	INTERFACE_MCP23017,
	INTERFACE_GPIO,
	INTERFACE_SPI,
	INTERFACE_VIRTUAL,
};

/* What `model` can name: a row of a driver's table. */
struct model {
	const char *name;
	const struct driver *driver;
	enum interface interface; /* the default */
	int address;		  /* the default on interface i2c */
	msec saver;		  /* the default of `saver`, or NEVER */
	const void *details;	  /* whatever else its driver needs to know */
};

enum pin {
	PIN_RS,
	PIN_RW,
	PIN_E,
	PIN_E2,
	PIN_LIGHT,
	PIN_D0,
	PIN_D4 = PIN_D0 + 4,
	PIN_DC = PIN_D0 + 8, /* from here on, an OLED's */
	PIN_RESET,
	PIN_COUNT
};

struct pins {
	bool given;
	int line[PIN_COUNT]; /* expander bit or GPIO line; -1 if not wired */
	bool light_inverted;
};

enum light_chip { LIGHT_CHIP_NONE, LIGHT_CHIP_PCA9633, LIGHT_CHIP_KTD2026 };

/* The keys of Adafruit's plate. */
enum plate_key { PLATE_SELECT, PLATE_RIGHT, PLATE_DOWN, PLATE_UP, PLATE_LEFT };

enum supply { SUPPLY_UNSET, SUPPLY_3V3, SUPPLY_5V };

/* Zero means "not given", except in split, slowdown, heal, contrast and column_offset, whose
 * defaults the caller sets. */
struct panel_settings {
	const struct model *model;
	int width, height; /* `size` as given: cells on a character module, else pixels */
	int cols, rows;	   /* the cells, once completed */
	enum interface interface;
	char device[DEVICE_PATH_SIZE];
	int address;
	int bus_hz;
	char gpio_chip[DEVICE_PATH_SIZE];
	struct pins pins;
	double slowdown;
	msec heal; /* or NEVER */

	/* For a light that has a device of its own. */
	enum light_chip light_chip;
	int light_address;
	char dimmer[DEVICE_PATH_SIZE];

	/* For character modules. */
	bool split; /* a 16x1 that is wired as 8x2 */
	enum rom rom;
	enum supply supply;
	int contrast;	 /* negative if not given */
	bool reads_keys; /* a [button] uses the keys of Adafruit's plate */

	/* For OLEDs. */
	enum font font;
	bool flip;
	int column_offset; /* negative if not given */
};

/* Parsers for the keys of [display] that have a syntax of their own. */
bool panel_parse_model(const char *text, struct panel_settings *out, struct error *error);
bool panel_parse_size(const char *text, struct panel_settings *out, struct error *error);
bool panel_parse_interface(const char *text, struct panel_settings *out, struct error *error);
bool panel_parse_address(const char *text, struct panel_settings *out, struct error *error);
bool panel_parse_bus_speed(const char *text, struct panel_settings *out, struct error *error);
bool panel_parse_pins(const char *text, struct panel_settings *out, struct error *error);

/* Fills in the defaults and checks the keys against each other, touching no device. On failure it
 * points *key at the name of the faulty key, and still leaves a usable size. */
bool panel_settings_complete(struct panel_settings *settings, const char **key,
			     struct error *error);

/* The functions from here on take completed settings. */

bool panel_settings_equal(const struct panel_settings *a, const struct panel_settings *b);

/* Whether they name the same device and address. */
bool panel_same_place(const struct panel_settings *a, const struct panel_settings *b);

bool panel_is_on_i2c(const struct panel_settings *settings);
bool panel_has_expander(const struct panel_settings *settings);
const char *panel_interface_name(enum interface interface);

/* Fills in the display's capabilities, leaving the user's glyphs alone. */
void panel_describe(const struct panel_settings *settings, struct capabilities *out);

/* A static warning about a setting that is allowed but probably wrong, or NULL. */
const char *panel_settings_hint(const struct panel_settings *settings);
