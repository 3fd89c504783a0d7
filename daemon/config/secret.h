/* Files that the configuration names, and that only root may be able to read. systemd then hands
 * the daemon a copy as a credential of the same base name, or headers_NAME for headers/NAME. */
#pragma once

#include "proto/base/error.h"

/* Returns, for free(), a path at which the file can be read, or NULL. A relative path starts in
 * the folder of config_file. The error never quotes a path at which there is no file. */
char *secret_locate(const char *path, const char *config_file, struct error *error);

/* Returns the file's one line for free(), or NULL. The error never quotes it. */
char *secret_read(const char *path, const char *config_file, struct error *error);
