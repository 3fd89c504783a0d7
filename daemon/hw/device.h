/* Device nodes, and what to tell the user when one fails. */
#pragma once

#include "proto/base/error.h"

enum { DEVICE_PATH_SIZE = 128 };

enum device_kind { DEVICE_I2C, DEVICE_GPIO, DEVICE_SPI };

/* Returns a descriptor for kernel_close(), or -1 with *error set. */
int device_open(enum device_kind kind, const char *path, struct error *error);

/* Sets *error to an explanation of an errno from a device, with what to try. Returns false. */
bool device_refuse(enum device_kind kind, const char *path, int cause, struct error *error);

/* The path with its links resolved, or as it is if it does not exist; for free(). */
char *device_real_path(const char *path);

/* How sending to a device ended. Unless it is TRANSFER_DONE, any part may have arrived. */
enum transfer_result {
	TRANSFER_DONE,
	TRANSFER_ADAPTED, /* the adapter has a limit, which is respected from now on */
	TRANSFER_FAILED,  /* the error is set; close the device */
};
