#include "hw/spi.h"

#include <errno.h>
#include <linux/spi/spidev.h>

#include "hw/device.h"
#include "hw/kernel.h"

static bool call(const struct spi_device *spi, unsigned long request, void *argument,
		 struct error *error)
{
	int result = kernel_ioctl(spi->fd, request, argument);

	if (result == -EINVAL)
		return refuse(error,
			      "%s cannot do SPI mode %d at this speed; change bus_speed, or use "
			      "another controller (SPI0 on a Raspberry Pi)",
			      spi->path, spi->mode);
	return result >= 0 || device_refuse(DEVICE_SPI, spi->path, -result, error);
}

bool spi_open(struct spi_device *spi, struct error *error)
{
	spi->fd = device_open(DEVICE_SPI, spi->path, error);
	return spi->fd >= 0 && call(spi, SPI_IOC_WR_MODE, &spi->mode, error);
}

bool spi_write(const struct spi_device *spi, const uint8_t *bytes, size_t count,
	       struct error *error)
{
	struct spi_ioc_transfer transfer = {
		.tx_buf = (uintptr_t)bytes,
		.len = (uint32_t)count,
		.speed_hz = (uint32_t)spi->hz,
		.bits_per_word = 8,
	};

	return call(spi, SPI_IOC_MESSAGE(1), &transfer, error);
}
