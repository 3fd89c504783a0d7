/* A chip on spidev that is only written to: eight bits a word, the top one first, select low. */
#pragma once

#include <stdint.h>

#include "proto/base/error.h"

struct spi_device {
	const char *path; /* borrowed */
	uint8_t mode;	  /* 0 to 3 */
	int hz;
	int fd; /* for kernel_close() */
};

/* The caller sets all but fd. Even a failure sets fd. */
bool spi_open(struct spi_device *spi, struct error *error);
bool spi_write(const struct spi_device *spi, const uint8_t *bytes, size_t count,
	       struct error *error);
