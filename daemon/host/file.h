/* Whole files. Each call returns 0, or an errno value. */
#pragma once

#include "proto/base/strbuf.h"

/* Appends the file to out; EFBIG past limit bytes. Never waits for a pipe to be opened. */
int file_read(const char *path, size_t limit, struct strbuf *out);

/* Replaces the file so that a crash or power cut at any moment leaves the old or the new one.
 * Blocks until the disk has it. */
int file_replace(const char *path, const char *bytes, size_t length);

/* As file_replace(). If tag is not NULL, the old file is set aside as by file_set_aside(), but only
 * once the disk has the new one. */
int file_replace_keeping(const char *path, const char *bytes, size_t length, const char *tag,
			 char **old_path);

/* Renames the file to the first free PATH.TAG-N, and gives that name to free(). */
int file_set_aside(const char *path, const char *tag, char **new_path);

/* Returns, for free(), the path that name has when seen from the folder of file. */
char *path_beside(const char *file, const char *name);
