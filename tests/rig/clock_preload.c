/* LD_PRELOAD library: every clock is ahead by as many seconds as the file $CLOCK_SKIP has bytes. A
 * program that sleeps notices a skip only once something wakes it. */
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
int clock_gettime(clockid_t clock, struct timespec *time)
{
	const char *path = getenv("CLOCK_SKIP");
	int failure = errno;
	struct stat skip;

	/* Not through dlsym(): a sanitizer asks for the time while it sets itself up. */
	if (syscall(SYS_clock_gettime, clock, time) != 0)
		return -1;
	if (path && stat(path, &skip) == 0)
		time->tv_sec += skip.st_size;
	errno = failure;
	return 0;
}
