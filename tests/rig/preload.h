/* What the preloaded libraries share. Include it first, and define open_path(). */
#pragma once

/* Either would rename the functions that are being replaced. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_FD = 4096 };

/* The function that ours hides. It may be a sanitizer's, which has to see every descriptor. */
#define NEXT(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

static int open_path(const char *path, int flags, mode_t mode);

static inline int fail(int error)
{
	errno = error;
	return -1;
}

static inline int fail_closing(int fd, int error)
{
	NEXT(close)(fd);
	return fail(error);
}

/* Returns a descriptor below MAX_FD. */
static inline int connect_to_model(const char *socket_path)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	if (fd >= MAX_FD)
		return fail_closing(fd, EMFILE);
	strncpy(to.sun_path, socket_path, sizeof(to.sun_path) - 1);
	return connect(fd, (struct sockaddr *)&to, sizeof(to)) ? fail_closing(fd, errno) : fd;
}

#define DEFINE_OPEN(name)                                                          \
	int name(const char *file, int oflag, ...)                                 \
	{                                                                          \
		va_list args;                                                      \
		va_start(args, oflag);                                             \
		mode_t mode = __OPEN_NEEDS_MODE(oflag) ? va_arg(args, mode_t) : 0; \
		va_end(args);                                                      \
		return open_path(file, oflag, mode);                               \
	}

/* What a fortified program calls in place of open(). */
#define DEFINE_CHECKED_OPEN(name)                 \
	int name(const char *file, int oflag);    \
	int name(const char *file, int oflag)     \
	{                                         \
		return open_path(file, oflag, 0); \
	}

/* NOLINTBEGIN: the C library chose these names, and the analyser loses track of va_start(). */
DEFINE_OPEN(open)
DEFINE_OPEN(open64)
DEFINE_CHECKED_OPEN(__open_2)
DEFINE_CHECKED_OPEN(__open64_2)
/* NOLINTEND */
