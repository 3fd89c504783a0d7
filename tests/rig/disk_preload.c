/* LD_PRELOAD library: the steps of replacing a file. It names each in the file $DISK_LOG, and
 * kills the process at step number $DISK_KILL_AT: halfway through the write, and before and after
 * each of the calls that follow. */
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static void step(const char *name)
{
	static _Atomic long steps;
	const char *log = getenv("DISK_LOG"), *fatal = getenv("DISK_KILL_AT");
	int fd = log ? open(log, O_WRONLY | O_CREAT | O_APPEND, 0600) : -1;

	if (fd >= 0) {
		dprintf(fd, "%s\n", name);
		close(fd);
	}
	if (fatal && ++steps == strtol(fatal, NULL, 10))
		kill(getpid(), SIGKILL);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
ssize_t write(int fd, const void *bytes, size_t length)
{
	bool starts_state = length > 10 && memcmp(bytes, "{\"version\"", 10) == 0;
	ssize_t wrote = syscall(SYS_write, fd, bytes, starts_state ? length / 2 : length);

	if (starts_state)
		step("half written");
	return wrote;
}

int fsync(int fd)
{
	step("before fsync");

	int result = (int)syscall(SYS_fsync, fd);

	step("after fsync");
	return result;
}

int rename(const char *from, const char *to)
{
	step("rename");
	return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
