/* Runs the steps of the set-up in order, and then writes the files. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "setup/internal.h"

enum { FURTHER_PANEL_PORT = 4480, PORTS_TRIED = 100 };

static const struct setup_step *steps[MAX_SETUP_STEPS + 1];

void setup_register_step(const struct setup_step *step)
{
	static size_t count;

	assert(count < MAX_SETUP_STEPS);
	steps[count++] = step;
}

static bool is_free(int port)
{
	union address address = { .v4 = { .sin_family = AF_INET,
					  .sin_port = htons((uint16_t)port) } };
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	bool bound = fd >= 0 && bind(fd, &address.any, sizeof address.v4) == 0;

	if (fd >= 0)
		close(fd);
	return bound;
}

int setup_free_port(int port)
{
	for (int each = port; each < port + PORTS_TRIED; each += 2)
		if (is_free(each))
			return each;
	return port;
}

const char *setup_entity_of(const struct setup *setup, const char *id)
{
	for (size_t i = 0; i < setup->entities.count; i++)
		if (strncmp(setup->entities.items[i], id, strcspn(id, ".") + 1) == 0)
			return setup->entities.items[i];
	return NULL;
}

/* Logs the mistakes, if there are any. */
static struct config *load(const struct setup *setup)
{
	AUTO(mistakes) mistakes = { 0 };
	struct config *config = config_load(setup->main_file, setup->instance, &mistakes);

	mistakes_report(&mistakes);
	return config;
}

static void leave_as_it_was(void *owner)
{
	struct setup *setup = owner;

	unit_resume(setup);
	puts(setup->turns_i2c_on ? "No file was changed. I2C stays on until the next boot."
				 : "Nothing was changed.");
}

/* If the result has mistakes, the old files are put back. If they had mistakes too, the answers are
 * not to blame, and stay. */
static bool write_files(struct setup *setup)
{
	struct error error;

	if (!changeset_write(setup->changes, &error)) {
		log_error("%s", error.text);
		leave_as_it_was(setup);
		return false;
	}

	struct config *config = load(setup);
	bool good = config;

	config_free(config);
	if (!good && setup->was_faulty) {
		i2c_keep(setup);
		unit_resume(setup);
		puts("The answers are written. Mend the lines above, then restart lcdmuxd.");
	} else if (!good) {
		puts("The answers do not go with the lines above; mend those, and run this again.");
		changeset_revert(setup->changes);
		leave_as_it_was(setup);
	}
	return good;
}

static bool apply(const struct setup *setup)
{
	bool ok = i2c_keep(setup);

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

static bool confirm_and_write(struct setup *setup)
{
	putchar('\n');

	bool has_changes = changeset_show(setup->changes);

	if (setup->turns_i2c_on)
		puts("The boot configuration, through raspi-config\n  + I2C is on");
	if (!has_changes && !setup->turns_i2c_on) {
		leave_as_it_was(setup);
	} else if (!ask_yes(true,
			    setup->unit ? "Write this, and restart the service?" : "Write this?")) {
		leave_as_it_was(setup);
		return false;
	} else if (!write_files(setup) || !apply(setup)) {
		return false;
	}
	fputs(strbuf_text(&setup->closing), stdout);
	return true;
}

static bool run_steps(struct setup *setup)
{
	bool exists = access(setup->main_file, F_OK) == 0;

	printf("This sets up lcdmux in %s. Nothing is written before the last\n"
	       "question, and Ctrl-C ends it. Enter takes the answer in brackets.\n",
	       setup->main_file);
	setup->before = exists ? load(setup) : NULL;
	setup->was_faulty = exists && !setup->before;
	if (setup->was_faulty && !ask_yes(false, "The configuration has these mistakes. Go on?")) {
		leave_as_it_was(setup);
		return false;
	}
	setup_display(setup);
	setup_servers(setup, steps);
	if (setup->instance && !changeset_has(setup->changes, "server", "listen")) {
		AUTO_FREE char *listen =
			xasprintf("127.0.0.1:%d", setup_free_port(FURTHER_PANEL_PORT));

		changeset_set(setup->changes, "server", "listen", listen);
	}
	for (const struct setup_step **step = steps; *step; step++) {
		if ((*step)->run && (*step)->introduction)
			printf("\n%s\n", (*step)->introduction);
		if ((*step)->run)
			(*step)->run(setup);
	}
	return confirm_and_write(setup);
}

bool setup_run(const char *path, const char *instance)
{
	AUTO_FREE char *usual = config_usual_path(instance);
	struct setup setup = { .instance = instance, .main_file = xstrdup(path ? path : usual) };
	struct error error;
	bool ok = false;

	setup.changes = changeset_open(setup.main_file, &error);
	if (setup.changes) {
		ask_begin(leave_as_it_was, &setup);
		unit_find(&setup, strcmp(setup.main_file, usual) == 0);
		ok = run_steps(&setup);
		changeset_free(setup.changes);
	} else {
		log_error("%s", error.text);
	}
	config_free(setup.before);
	strbuf_free(&setup.closing);
	strings_free(&setup.entities);
	free(setup.unit);
	free(setup.main_file);
	return ok;
}
