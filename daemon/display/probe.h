/* Finds the addresses at which a display may be. It reads nothing and sends no data byte, because
 * a relay board answers where a backpack does. */
#pragma once

#include <stdio.h>

#include "display/driver.h"
#include "hw/device.h"
#include "proto/base/strbuf.h"

enum { MAX_CANDIDATES = 32 };

/* The buses on a Raspberry Pi's pins. */
#define HEADER_BUS "/dev/i2c-1"
#define HEADER_SPI "/dev/spidev0.0"

struct candidate {
	char device[DEVICE_PATH_SIZE];
	int address;
	bool doubtful;	    /* few displays are shipped with this address */
	bool in_use;	    /* by a daemon, and the configuration does not name it */
	const char *others; /* what else may have this address: "a relay board" */
	int light_address;  /* of what may be a PCA9633 beside an AiP31068, or 0 */
};

struct probe_results {
	struct candidate candidates[MAX_CANDIDATES]; /* the doubtful ones last */
	size_t count;
	struct strbuf notes; /* lines on why a bus gave no candidate; the caller frees them */
};

/* Adds to results, which start zeroed. Looks on device or, if that is "", on every I2C bus that
 * does not lead to a monitor. own is the configured panel, or NULL; it never counts as in use. */
void probe_find(const char *device, const struct panel_settings *own,
		struct probe_results *results);

/* The index of the first candidate that is neither doubtful nor in use; or else their count. */
size_t probe_likeliest(const struct probe_results *results);

/* Whether the device is there, even if it may not be opened. */
bool probe_bus_exists(const char *device);

/* Whether a chip answers at one address. For addresses that are probed only with the user's
 * consent. */
bool probe_answers(const char *device, int address);

/* For --probe: looks for displays as probe_find() does, on the bus of own if it has one, but not
 * for lights. Prints a valid configuration: a [display] section for the likeliest candidate, and
 * comments. Returns whether there is a candidate. */
bool panel_probe(const struct panel_settings *own, FILE *out);
