/* What the files of setup/ offer one another. */
#pragma once

#include <stdio.h>
#include <string.h>

#include "display/driver.h"
#include "setup/setup.h"

enum { MAX_SETUP_STEPS = 8 };

/* Finds the display, and tries it until the user sees the right picture. */
void setup_display(struct setup *setup);

/* Runs those of the steps that have a server. A NULL ends steps. */
void setup_servers(struct setup *setup, const struct setup_step *const steps[]);

/* system.c */

/* Runs a program from $PATH, without a shell, and returns whether it succeeds. NULL ends words. It
 * appends the output and drops the errors. After the timeout the program is killed, and output has
 * what came until then. */
bool program_read(struct strbuf *output, msec timeout, const char *const words[]);
#define READ_PROGRAM(output, timeout, ...) \
	program_read(output, timeout, (const char *const[]){ __VA_ARGS__, NULL })

/* Sets setup->unit, if a systemd service reads this configuration. */
void unit_find(struct setup *setup, bool is_usual_file);

/* Stops the service if it runs, so that its display can be tried. */
void unit_pause(struct setup *setup);

/* Starts the service again if unit_pause() has stopped it. */
void unit_resume(struct setup *setup);

/* Makes the service run with the new files, and returns whether it does. */
bool unit_restart(const struct setup *setup);

/* If a Raspberry Pi's I2C is off, offers to turn it on until the next boot. */
void i2c_offer(struct setup *setup);

/* Makes an accepted i2c_offer() last over boots. Returns false, having logged it, if that fails. */
bool i2c_keep(const struct setup *setup);

/* module.c: a display as far as it has been identified, and the trial that corrects it. */

/* The keys of [display] that say which module is attached. */
enum module_key {
	MODEL,
	INTERFACE,
	SIZE,
	DEVICE,
	ADDRESS,
	GPIO_CHIP,
	PINS,
	ROM,
	SPLIT,
	SUPPLY,
	LIGHT_CHIP,
	LIGHT_ADDRESS,
	FLIP,
	COLUMN_OFFSET,
	MODULE_KEYS
};

extern const char *const module_key_names[MODULE_KEYS];

struct tried_module {
	const struct appearance *appearance;
	char values[MODULE_KEYS][DEVICE_PATH_SIZE]; /* empty where the default holds */
};

/* NULL stands for the default. */
static inline void module_set(struct tried_module *module, enum module_key key, const char *value)
{
	snprintf(module->values[key], sizeof module->values[key], "%s", value ? value : "");
}

static inline bool module_has(const struct tried_module *module, enum module_key key,
			      const char *value)
{
	return strcmp(module->values[key], value) == 0;
}

bool module_is_oled(const struct tried_module *module);

/* Asks only if a module of this appearance comes in several sizes. */
void module_ask_size(struct tried_module *module);

/* Draws the pattern, and changes keys by what the user sees. Returns true once it is right. */
bool module_try_until_right(struct tried_module *module);
