#include "hw/device.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "hw/kernel.h"
#include "proto/base/alloc.h"

static const struct {
	char what[24], group[8], if_missing[128];
} kinds[] = {
	[DEVICE_I2C] = { "an I2C adapter", "i2c",
			 "enable I2C (dtparam=i2c_arm=on on a Raspberry Pi) and load the module "
			 "i2c-dev, or plug the adapter in" },
	[DEVICE_GPIO] = { "a GPIO chip", "gpio", "gpiodetect lists the chips of this machine" },
	[DEVICE_SPI] = { "an SPI device", "spi", "enable SPI (dtparam=spi=on on a Raspberry Pi)" },
};

bool device_refuse(enum device_kind kind, const char *path, int cause, struct error *error)
{
	char words[128];

	switch (cause) {
	case ENOENT:
		return refuse(error, "%s does not exist; %s", path, kinds[kind].if_missing);
	case ENODEV:
	case ENXIO:
	case ESHUTDOWN:
		return refuse(error, "%s has gone; plug it in again, or load its driver", path);
	case EACCES:
	case EPERM:
		return refuse(
			error,
			"no permission to use %s; give it to the group %s with mode 0660, and "
			"run lcdmuxd as a member of that group",
			path, kinds[kind].group);
	case ENOTTY:
	case EISDIR:
		return refuse(error, "%s is not %s; check the device and interface settings", path,
			      kinds[kind].what);
	default:
		return refuse(error, "%s failed: %s; the kernel's log (dmesg) may say why", path,
			      strerror_r(cause, words, sizeof(words)));
	}
}

int device_open(enum device_kind kind, const char *path, struct error *error)
{
	int fd = kernel_open(path);

	if (fd >= 0)
		return fd;
	device_refuse(kind, path, -fd, error);
	return -1;
}

char *device_real_path(const char *path)
{
	char *resolved = realpath(path, NULL);

	return resolved ? resolved : xstrdup(path);
}
