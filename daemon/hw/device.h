/* Device nodes, and what to tell the user when one fails. */
#ifndef LCDMUX_HW_DEVICE_H
#define LCDMUX_HW_DEVICE_H

#include "proto/base/error.h"

enum { DEVICE_PATH_SIZE = 128 };

enum device_kind { DEVICE_I2C, DEVICE_GPIO, DEVICE_SPI };

/* Returns a descriptor for kernel_close(), or -1 with *error set. */
int device_open(enum device_kind kind, const char *path, struct error *error);

/* Explains an errno that means the same whatever was being done. Returns false. */
bool device_refuse(enum device_kind kind, const char *path, int cause, struct error *error);

/* The path with its links resolved, or as it is if it does not exist; for free(). */
char *device_true_path(const char *path);

#endif
