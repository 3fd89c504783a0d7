#include "host/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/base/alloc.h"

int file_read(const char *path, size_t limit, struct strbuf *out)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK), failure = 0;
	char chunk[4096];
	size_t total = 0;

	if (fd < 0)
		return errno;
	fcntl(fd, F_SETFL, 0); /* a pipe that has a writer is worth waiting for */
	for (ssize_t got; !failure && (got = read(fd, chunk, sizeof chunk)) != 0;) {
		if (got < 0)
			failure = errno;
		else if ((total += (size_t)got) > limit)
			failure = EFBIG;
		else
			strbuf_add(out, chunk, (size_t)got);
	}
	close(fd);
	return failure;
}

static int write_and_sync(const char *path, const char *bytes, size_t length)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0600);
	int failure = 0;

	if (fd < 0)
		return errno;
	for (size_t done = 0; !failure && done < length;) {
		ssize_t wrote = write(fd, bytes + done, length - done);

		if (wrote < 0)
			failure = errno;
		else
			done += (size_t)wrote;
	}
	if (!failure && fsync(fd) != 0)
		failure = errno;
	close(fd);
	return failure;
}

/* A rename is safe from a power cut only once its folder is on the disk. */
static void sync_folder_of(const char *path)
{
	AUTO_FREE char *folder = path_beside(path, ".");
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

int file_replace_keeping(const char *path, const char *bytes, size_t length, const char *tag,
			 char **old_path)
{
	AUTO_FREE char *temporary = xasprintf("%s.new", path);
	int failure = write_and_sync(temporary, bytes, length);

	if (!failure && tag)
		failure = file_set_aside(path, tag, old_path);
	if (!failure && rename(temporary, path) != 0) {
		failure = errno;
		if (tag)
			rename(*old_path, path);
	}
	if (failure)
		unlink(temporary);
	else
		sync_folder_of(path);
	return failure;
}

int file_replace(const char *path, const char *bytes, size_t length)
{
	return file_replace_keeping(path, bytes, length, NULL, NULL);
}

int file_set_aside(const char *path, const char *tag, char **new_path)
{
	for (unsigned number = 1;; number++) {
		*new_path = xasprintf("%s.%s-%u", path, tag, number);
		if (access(*new_path, F_OK) != 0)
			return rename(path, *new_path) == 0 ? 0 : errno;
		free(*new_path);
	}
}

char *path_beside(const char *file, const char *name)
{
	const char *slash = strrchr(file, '/');

	if (name[0] == '/' || !slash)
		return xstrdup(name);
	return xasprintf("%.*s%s", (int)(slash + 1 - file), file, name);
}
