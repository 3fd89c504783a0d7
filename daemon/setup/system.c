/* The other programs that the set-up runs: systemctl for the service, and raspi-config for I2C. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "display/probe.h"
#include "host/clock.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "setup/internal.h"

enum { MAX_OUTPUT_BYTES = 256 * 1024, POLL_MS = 20 };

#define QUERY_TIMEOUT (30 * SECOND)
#define BUS_TIMEOUT (5 * SECOND)

/* Returns its process id, or -1. It gets neither the user's answers nor our blocked signals.
 * With a descriptor for its output, it leads a process group, so that it can be ended whole. */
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
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
						      (output >= 0 ? POSIX_SPAWN_SETPGROUP : 0));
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

/* As program_read(), but with no timeout, and the user sees what it prints. */
static bool program_run(const char *const words[])
{
	pid_t pid = start(words, -1);
	int status;

	return pid > 0 && waitpid(pid, &status, 0) == pid && status == 0;
}

#define RUN_PROGRAM(...) program_run((const char *const[]){ __VA_ARGS__, NULL })

static void collect(int from, msec deadline, struct strbuf *output)
{
	struct pollfd readable = { from, POLLIN, 0 };
	char chunk[4096];
	ssize_t got;
	msec left;

	while (output->length < MAX_OUTPUT_BYTES && (left = deadline - clock_mono()) > 0 &&
	       poll(&readable, 1, (int)left) > 0 && (got = read(from, chunk, sizeof chunk)) > 0)
		strbuf_add(output, chunk, (size_t)got);
}

bool program_read(struct strbuf *output, msec timeout, const char *const words[])
{
	msec deadline = clock_mono() + timeout;
	int ends[2], status = -1;

	if (pipe2(ends, O_CLOEXEC) != 0)
		return false;

	pid_t pid = start(words, ends[1]);

	close(ends[1]);
	collect(ends[0], deadline, output);
	close(ends[0]);
	while (pid > 0 && waitpid(pid, &status, WNOHANG) == 0) {
		if (clock_mono() >= deadline)
			kill(-pid, SIGKILL);
		poll(NULL, 0, POLL_MS);
	}
	return status == 0;
}

/* A file named with -c is the service's only if the service is started with it too. */
void unit_find(struct setup *setup, bool is_usual_file)
{
	AUTO_FREE char *unit = setup->instance ? xasprintf("lcdmuxd@%s.service", setup->instance)
					       : xstrdup("lcdmuxd.service");
	AUTO_FREE char *argument = xasprintf(" %s ", setup->main_file);
	AUTO(strbuf) facts = { 0 };

	READ_PROGRAM(&facts, QUERY_TIMEOUT, "systemctl", "show",
		     "--property=LoadState,ActiveState,ExecStart", unit);

	const char *text = strbuf_text(&facts);

	if (strstr(text, "LoadState=loaded") && (is_usual_file || strstr(text, argument))) {
		setup->unit = xstrdup(unit);
		setup->unit_runs = strstr(text, "ActiveState=activ"); /* or is about to */
	}
}

void unit_pause(struct setup *setup)
{
	if (!setup->unit_runs || setup->unit_paused)
		return;
	printf("Stopping %s for the test.\n", setup->unit);
	setup->unit_paused = true;
	RUN_PROGRAM("systemctl", "stop", setup->unit);
}

void unit_resume(struct setup *setup)
{
	if (setup->unit_paused)
		RUN_PROGRAM("systemctl", "start", setup->unit);
	setup->unit_paused = false;
}

/* The package enables only the first panel. A reload would not see new secrets. */
bool unit_restart(const struct setup *setup)
{
	return (!setup->instance || RUN_PROGRAM("systemctl", "enable", setup->unit)) &&
	       RUN_PROGRAM("systemctl", "restart", setup->unit);
}

/* Whether raspi-config gives this answer. It answers as a shell's test does: 0 means on. */
static bool get_i2c_says(char digit)
{
	AUTO(strbuf) answer = { 0 };

	return READ_PROGRAM(&answer, QUERY_TIMEOUT, "raspi-config", "nonint", "get_i2c") &&
	       *strbuf_text(&answer) == digit;
}

/* The bus's driver is a module that is loaded on demand, so the device comes a moment later. */
static bool wait_for_bus(void)
{
	msec deadline = clock_mono() + BUS_TIMEOUT;

	if (!probe_bus_exists(HEADER_BUS))
		puts("Waiting for " HEADER_BUS ".");
	while (!probe_bus_exists(HEADER_BUS)) {
		if (clock_mono() >= deadline)
			return false;
		poll(NULL, 0, POLL_MS);
	}
	return true;
}

void i2c_offer(struct setup *setup)
{
	if (!get_i2c_says('1') ||
	    !ask_yes(true, "I2C is turned off on this Raspberry Pi. Turn it on?"))
		return;
	setup->turns_i2c_on = true;
	if (!RUN_PROGRAM("dtparam", "i2c_arm=on") || !RUN_PROGRAM("modprobe", "i2c-dev") ||
	    !wait_for_bus())
		puts("That needs a reboot. Finish without a display, reboot, and run this again.");
}

/* do_i2c succeeds even if it cannot change the boot configuration, so the result is read back. */
bool i2c_keep(const struct setup *setup)
{
	if (!setup->turns_i2c_on ||
	    (RUN_PROGRAM("raspi-config", "nonint", "do_i2c", "0") && get_i2c_says('0')))
		return true;
	log_error("I2C is not on for the next boot; make the boot partition writable, and run "
		  "raspi-config");
	return false;
}
