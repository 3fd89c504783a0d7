#include "display/probe.h"

#include <errno.h>
#include <glob.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "display/address.h"
#include "hw/device.h"
#include "hw/kernel.h"

enum { DISPLAY_ADDRESSES = 16 };

struct probe {
	FILE *out;
	bool found;
};

/* Further finds are comments, so that the whole output is always a valid configuration. */
static void print_section(struct probe *probe, const char *device, int address)
{
	bool native = address_fits_native(address);
	const char *lead = probe->found ? "# " : "";
	FILE *out = probe->out;

	fprintf(out,
		"# %s: 0x%02x answers. An address does not tell the module; check the model.\n",
		device, (unsigned)address);
	fprintf(out, "%s[display]\n", lead);
	fprintf(out, "# Or %s.\n",
		native ? "amc2004a, amc0802b, wh2004a2; or hd44780 if it has a backpack"
		       : "mc20805a");
	fprintf(out, "%smodel = %s\n", lead, native ? "rw1063" : "hd44780");
	fprintf(out, "%ssize = %s\n", lead, native ? "20x4" : "16x2");
	fprintf(out, "%sdevice = %s\n", lead, device);
	fprintf(out, "%saddress = 0x%02x\n\n", lead, (unsigned)address);
	probe->found = true;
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

static void print_answers(struct probe *probe, const char *device, const int *addresses, int count)
{
	if (count == 0)
		fprintf(probe->out,
			"# %s: no display answers; check its power, SDA, SCL and pull-ups\n",
			device);
	else if (count == DISPLAY_ADDRESSES)
		fprintf(probe->out,
			"# %s: every address answers, as on an HDMI port's bus or with SDA stuck "
			"low; skipped\n",
			device);
	else
		for (int i = 0; i < count; i++)
			print_section(probe, device, addresses[i]);
}

static void probe_addresses(struct probe *probe, int fd, unsigned long functions,
			    const char *device)
{
	int answered[DISPLAY_ADDRESSES], count = 0;

	for (int address = ADDRESS_FIRST; address <= ADDRESS_LAST; address++) {
		if (!address_fits_backpack(address) && !address_fits_native(address))
			continue;
		if (kernel_select_i2c_address(fd, address) == -EBUSY) {
			fprintf(probe->out,
				"# %s: a kernel driver is bound to 0x%02x; left alone\n", device,
				(unsigned)address);
			continue;
		}
		int result = knock(fd, functions, address);

		if (result == -EOPNOTSUPP || result == -EINVAL) {
			fprintf(probe->out,
				"# %s cannot probe without sending data; try address = 0x3c for a "
				"native module, and 0x27 or 0x3f for a backpack\n",
				device);
			return;
		}
		if (result >= 0)
			answered[count++] = address;
	}
	print_answers(probe, device, answered, count);
}

static void probe_bus(struct probe *probe, const char *device)
{
	struct error error;
	unsigned long functions = 0;
	int fd = kernel_open(device);
	int result = fd < 0 ? fd : kernel_ioctl(fd, I2C_FUNCS, &functions);

	if (result >= 0) {
		probe_addresses(probe, fd, functions, device);
	} else {
		device_refuse(DEVICE_I2C, device, -result, &error);
		fprintf(probe->out, "# %s\n", error.text);
	}
	kernel_close(fd);
}

bool panel_probe(const char *device, FILE *out)
{
	struct probe probe = { .out = out };
	glob_t buses;

	if (*device) {
		probe_bus(&probe, device);
	} else if (glob("/dev/i2c-*", 0, NULL, &buses) == 0) {
		for (size_t i = 0; i < buses.gl_pathc; i++)
			probe_bus(&probe, buses.gl_pathv[i]);
		globfree(&buses);
	} else {
		probe_bus(&probe, "/dev/i2c-1"); /* for the message on how to get that bus */
	}
	return probe.found;
}
