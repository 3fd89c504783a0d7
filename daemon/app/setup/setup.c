#include "app/setup/setup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/setup/ask.h"
#include "app/setup/steps.h"
#include "config/config.h"
#include "host/log.h"
#include "proto/base/alloc.h"

/* Reports what is wrong with it. */
static struct config *load(const struct setup *setup)
{
	struct mistakes mistakes = { 0 };
	struct config *config = config_load(setup->main_file, setup->instance, &mistakes);

	mistakes_report(&mistakes);
	mistakes_free(&mistakes);
	return config;
}

static void leave_as_it_was(void *owner)
{
	struct setup *setup = owner;

	unit_resume(setup);
	puts(setup->turns_i2c_on ? "No file was changed. I2C stays on until the next boot."
				 : "Nothing was changed.");
}

/* A configuration that was good stays good. One that was faulty may be no better for our part. */
static bool write_files(struct setup *setup, bool was_faulty)
{
	struct error error;

	if (!draft_write(setup->draft, &error)) {
		log_error("%s", error.text);
		leave_as_it_was(setup);
		return false;
	}

	struct config *config = load(setup);
	bool good = config;

	config_free(config);
	if (!good && was_faulty) {
		i2c_keep(setup);
		unit_resume(setup);
		puts("The answers are written. Mend the lines above, then restart lcdmuxd.");
	} else if (!good) {
		puts("The answers do not go with the lines above; mend those, and run this again.");
		draft_take_back(setup->draft);
		leave_as_it_was(setup);
	}
	return good;
}

static bool apply(const struct setup *setup)
{
	bool ok = i2c_keep(setup);

	if (!ok)
		log_error("I2C is not on for the next boot; run raspi-config");
	if (!setup->unit) {
		printf("Written. No service reads it; start the daemon with: lcdmuxd -c %s%s%s\n",
		       setup->main_file, setup->instance ? " --instance " : "",
		       setup->instance ? setup->instance : "");
	} else if (unit_restart(setup)) {
		printf("Written, and %s runs with it.\n", setup->unit);
	} else {
		log_error("the service did not start; see: journalctl -u %s", setup->unit);
		ok = false;
	}
	return ok;
}

static bool conclude(struct setup *setup, bool was_faulty)
{
	putchar('\n');

	bool changes = draft_show(setup->draft);

	if (setup->turns_i2c_on)
		puts("The boot configuration, through raspi-config\n  + I2C is on");
	if (!changes && !setup->turns_i2c_on) {
		leave_as_it_was(setup);
	} else if (!ask_yes(true,
			    setup->unit ? "Write this, and restart the service?" : "Write this?")) {
		leave_as_it_was(setup);
		return false;
	} else if (!write_files(setup, was_faulty) || !apply(setup)) {
		return false;
	}
	if (setup->web_address)
		printf("\nNow open this address, and tick your sensors:\n\n  %s\n",
		       setup->web_address);
	return true;
}

static bool converse(struct setup *setup)
{
	bool exists = access(setup->main_file, F_OK) == 0;

	printf("This sets up lcdmux in %s. Nothing is written before the last\n"
	       "question, and Ctrl-C ends it. Enter takes the answer in brackets.\n",
	       setup->main_file);
	setup->before = exists ? load(setup) : NULL;

	bool was_faulty = exists && !setup->before;

	if (was_faulty && !ask_yes(false, "The configuration has these mistakes. Go on?")) {
		leave_as_it_was(setup);
		return false;
	}
	setup_display(setup);
	setup_broker(setup);
	setup_homeassistant(setup);
	setup_listeners(setup);
	return conclude(setup, was_faulty);
}

bool setup_run(const struct flags *flags)
{
	char *usual = config_usual_path(flags->instance);
	struct setup setup = { .instance = flags->instance,
			       .main_file = xstrdup(flags->config ? flags->config : usual) };
	struct error error;
	bool ok = false;

	setup.draft = draft_open(setup.main_file, &error);
	if (setup.draft) {
		ask_begin(leave_as_it_was, &setup);
		unit_find(&setup, strcmp(setup.main_file, usual) == 0);
		ok = converse(&setup);
		draft_free(setup.draft);
	} else {
		log_error("%s", error.text);
	}
	config_free(setup.before);
	strings_free(&setup.brokers);
	strings_free(&setup.homeassistants);
	free(setup.web_address);
	free(setup.unit);
	free(setup.main_file);
	free(usual);
	return ok;
}
