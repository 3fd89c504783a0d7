/* What the files of setup/ offer one another. */
#pragma once

#include "setup/setup.h"

enum { MAX_SETUP_STEPS = 8 };

/* Finds the display, and tries it until the user sees the right picture. */
void setup_display(struct setup *setup);

/* Runs those of the steps that have a server. A NULL ends steps. */
void setup_servers(struct setup *setup, const struct setup_step *const steps[]);

/* Runs a program from $PATH, without a shell, and returns whether it succeeds. NULL ends words. The
 * user sees what it prints. */
bool program_run(const char *const words[]);
#define RUN_PROGRAM(...) program_run((const char *const[]){ __VA_ARGS__, NULL })

/* As program_run(), but appends its output and drops its errors. After the timeout it is killed,
 * and output has what came until then. */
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
