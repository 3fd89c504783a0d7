/* The service, through systemctl, and a Raspberry Pi's I2C, through raspi-config. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/setup/ask.h"
#include "app/setup/programs.h"
#include "app/setup/steps.h"
#include "proto/base/alloc.h"

/* A file named with -c is the service's only if the service is started with it too. */
void unit_find(struct setup *setup, bool is_usual_file)
{
	char *unit = setup->instance ? xasprintf("lcdmuxd@%s.service", setup->instance)
				     : xstrdup("lcdmuxd.service");
	char *argument = xasprintf(" %s ", setup->main_file);
	struct strbuf facts = { 0 };

	RUN_PROGRAM(&facts, "systemctl", "show", "--property=LoadState,ActiveState,ExecStart",
		    unit);

	const char *text = strbuf_text(&facts);

	if (strstr(text, "LoadState=loaded") && (is_usual_file || strstr(text, argument))) {
		setup->unit = xstrdup(unit);
		setup->unit_runs = strstr(text, "ActiveState=activ"); /* or is about to */
	}
	strbuf_free(&facts);
	free(argument);
	free(unit);
}

void unit_pause(struct setup *setup)
{
	if (!setup->unit_runs || setup->unit_paused)
		return;
	printf("Stopping %s for the test.\n", setup->unit);
	setup->unit_paused = true;
	RUN_PROGRAM(NULL, "systemctl", "stop", setup->unit);
}

void unit_resume(struct setup *setup)
{
	if (setup->unit_paused)
		RUN_PROGRAM(NULL, "systemctl", "start", setup->unit);
	setup->unit_paused = false;
}

/* The package enables only the first panel. A reload would not see new secrets. */
bool unit_restart(const struct setup *setup)
{
	return (!setup->instance || RUN_PROGRAM(NULL, "systemctl", "enable", setup->unit)) &&
	       RUN_PROGRAM(NULL, "systemctl", "restart", setup->unit);
}

void i2c_offer(struct setup *setup)
{
	struct strbuf answer = { 0 };
	/* It answers as a shell's test does: 1 is no. */
	bool is_off = RUN_PROGRAM(&answer, "raspi-config", "nonint", "get_i2c") &&
		      *strbuf_text(&answer) == '1';

	strbuf_free(&answer);
	if (!is_off || !ask_yes(true, "I2C is turned off on this Raspberry Pi. Turn it on?"))
		return;
	setup->turns_i2c_on = true;
	if (!RUN_PROGRAM(NULL, "dtparam", "i2c_arm=on") ||
	    !RUN_PROGRAM(NULL, "modprobe", "i2c-dev"))
		puts("That needs a reboot. Finish without a display, reboot, and run this again.");
}

bool i2c_keep(const struct setup *setup)
{
	return !setup->turns_i2c_on || RUN_PROGRAM(NULL, "raspi-config", "nonint", "do_i2c", "0");
}
