#include "panel/probe.h"

#include <errno.h>
#include <glob.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "panel/address.h"
#include "panel/device.h"
#include "panel/kernel.h"

static void print_section(const char *device, int address, FILE *out)
{
	bool native = address_fits_native(address);

	fprintf(out,
		"# %s: 0x%02x answers. An address does not tell the module; check the model.\n",
		device, (unsigned)address);
	fputs("[display]\n", out);
	if (native)
		fputs("# Or amc2004a, amc0802b, wh2004a2; or hd44780 if it has a backpack.\n"
		      "model = rw1063\n",
		      out);
	else
		fputs("# Or mc20805a.\nmodel = hd44780\n", out);
	fprintf(out, "size = %s\ndevice = %s\naddress = 0x%02x\n\n", native ? "20x4" : "16x2",
		device, (unsigned)address);
}

/* The address alone. A read can hang these chips, and a data byte lands on a backpack's pins. */
static int knock(int fd, unsigned long functions, int address)
{
	struct i2c_smbus_ioctl_data quick = { I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL };
	struct i2c_msg empty = { .addr = (uint16_t)address };
	struct i2c_rdwr_ioctl_data plain = { &empty, 1 };

	if (functions & I2C_FUNC_SMBUS_QUICK)
		return kernel_ioctl(fd, I2C_SMBUS, &quick);
	return kernel_ioctl(fd, I2C_RDWR, &plain);
}

static bool probe_addresses(int fd, unsigned long functions, const char *device, FILE *out)
{
	bool found = false;

	for (int address = ADDRESS_FIRST; address <= ADDRESS_LAST; address++) {
		if (!address_fits_backpack(address) && !address_fits_native(address))
			continue;
		if (kernel_select_i2c_address(fd, address) == -EBUSY) {
			fprintf(out, "# %s: a kernel driver is bound to 0x%02x; left alone\n",
				device, (unsigned)address);
			continue;
		}
		int result = knock(fd, functions, address);

		if (result == -EOPNOTSUPP || result == -EINVAL) {
			fprintf(out,
				"# %s cannot probe without sending data; try address = 0x3c for a "
				"native module, and 0x27 or 0x3f for a backpack\n",
				device);
			return found;
		}
		if (result >= 0) {
			print_section(device, address, out);
			found = true;
		}
	}
	if (!found)
		fprintf(out, "# %s: no display answers; check its power, SDA, SCL and pull-ups\n",
			device);
	return found;
}

static bool probe_bus(const char *device, FILE *out)
{
	struct error error;
	unsigned long functions = 0;
	int fd = kernel_open(device);
	int result = fd < 0 ? fd : kernel_ioctl(fd, I2C_FUNCS, &functions);
	bool found = result >= 0 && probe_addresses(fd, functions, device, out);

	if (result < 0) {
		device_refuse(DEVICE_I2C, device, -result, &error);
		fprintf(out, "# %s\n", error.text);
	}
	kernel_close(fd);
	return found;
}

bool panel_probe(const char *device, FILE *out)
{
	glob_t buses;
	bool found = false;

	if (*device)
		return probe_bus(device, out);
	/* With no bus at all, the usual one gives the message on how to get it. */
	if (glob("/dev/i2c-*", 0, NULL, &buses) != 0)
		return probe_bus("/dev/i2c-1", out);
	for (size_t i = 0; i < buses.gl_pathc; i++)
		found |= probe_bus(buses.gl_pathv[i], out);
	globfree(&buses);
	return found;
}
