/* What the files of setup/ offer one another. */
#ifndef LCDMUX_SETUP_INTERNAL_H
#define LCDMUX_SETUP_INTERNAL_H

#include "setup/setup.h"

enum { MAX_SETUP_STEPS = 8 };

/* Finds the display, and tries it until the user sees the right picture. */
void setup_display(struct setup *setup);

/* Runs those of the steps that have a server. A NULL ends steps. */
void setup_servers(struct setup *setup, const struct setup_step *const steps[]);

/* Runs a program from $PATH, without a shell, and returns whether it succeeds. NULL ends words.
 * What it prints is appended to output, and its errors are dropped; with NULL, the user sees all.
 */
bool program_run(struct strbuf *output, const char *const words[]);
#define RUN_PROGRAM(output, ...) program_run(output, (const char *const[]){ __VA_ARGS__, NULL })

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

/* Makes an accepted i2c_offer() last over boots. Returns false if that fails. */
bool i2c_keep(const struct setup *setup);

#endif
