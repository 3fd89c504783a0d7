/* The other programs that the set-up runs: systemctl for the service, and raspi-config for I2C. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "proto/base/alloc.h"
#include "setup/internal.h"

enum { MAX_OUTPUT_BYTES = 256 * 1024 };

/* Returns its process id, or -1. It gets neither the user's answers nor our blocked signals. */
static pid_t start(const char *const words[], int output)
{
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	sigset_t none, all;
	char *const *arguments;
	pid_t pid;

	/* posix_spawnp() changes none of them, but its type is older than const. */
	memcpy(&arguments, &words, sizeof arguments);
	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	if (output >= 0) {
		posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
		posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	}
	if (posix_spawnp(&pid, words[0], &files, &attributes, arguments, environ) != 0)
		pid = -1;
	posix_spawn_file_actions_destroy(&files);
	posix_spawnattr_destroy(&attributes);
	return pid;
}

static void collect(int from, struct strbuf *output)
{
	char chunk[4096];
	ssize_t got;

	while (output->length < MAX_OUTPUT_BYTES && (got = read(from, chunk, sizeof chunk)) > 0)
		strbuf_add(output, chunk, (size_t)got);
}

bool program_run(struct strbuf *output, const char *const words[])
{
	int ends[2] = { -1, -1 }, status;

	if (output && pipe2(ends, O_CLOEXEC) != 0)
		return false;

	pid_t pid = start(words, ends[1]);

	if (output) {
		close(ends[1]);
		collect(ends[0], output);
		close(ends[0]);
	}
	return pid > 0 && waitpid(pid, &status, 0) == pid && status == 0;
}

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
