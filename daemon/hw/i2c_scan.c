/* Finds I2C adapters, and the chips on them, without sending the chips any data. */
#include <errno.h>
#include <glob.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "hw/device.h"
#include "hw/i2c.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"

static enum i2c_answer send_address(int fd, unsigned long functions, int address)
{
	struct i2c_smbus_ioctl_data quick = { I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL };
	struct i2c_msg empty = { .addr = (uint16_t)address };
	struct i2c_rdwr_ioctl_data plain = { &empty, 1 };
	int result = functions & I2C_FUNC_SMBUS_QUICK ? kernel_ioctl(fd, I2C_SMBUS, &quick)
						      : kernel_ioctl(fd, I2C_RDWR, &plain);

	if (result == -EOPNOTSUPP || result == -EINVAL)
		return I2C_PROBE_IMPOSSIBLE;
	return result >= 0 ? I2C_PROBE_ANSWERED : I2C_PROBE_UNANSWERED;
}

enum i2c_answer i2c_probe(const char *device, int address, struct error *error)
{
	unsigned long functions = 0;
	int fd = kernel_open(device);
	int result = fd < 0 ? fd : kernel_ioctl(fd, I2C_FUNCS, &functions);
	enum i2c_answer answer = I2C_PROBE_FAILED;

	if (result >= 0)
		result = kernel_select_i2c_address(fd, address);
	if (result >= 0)
		answer = send_address(fd, functions, address);
	else if (result == -EBUSY)
		answer = I2C_PROBE_OWNED;
	else
		device_refuse(DEVICE_I2C, device, -result, error);
	kernel_close(fd);
	return answer;
}

bool i2c_each_adapter(void (*visit)(const char *device, void *context), void *context)
{
	glob_t paths;

	if (glob("/dev/i2c-*", 0, NULL, &paths) != 0)
		return false;
	for (size_t i = 0; i < paths.gl_pathc; i++)
		visit(paths.gl_pathv[i], context);
	globfree(&paths);
	return true;
}

static bool belongs_to_connector(const char *node)
{
	char *pattern = xasprintf("/sys/class/drm/*/{ddc,i2c-*}/i2c-dev/%s", node);
	glob_t paths;
	bool found = glob(pattern, GLOB_BRACE, NULL, &paths) == 0;

	if (found)
		globfree(&paths);
	free(pattern);
	return found;
}

/* Not every graphics driver links its connectors to their adapters. The numbers are where the
 * HDMI ports' adapters lie on a Raspberry Pi 4, a 5, and the older ones. */
static bool is_named_for_video(const char *node)
{
	static const char *const signs[] = { "ddc",    "hdmi",	       "gmbus",	   "dpmst",
					     "aux ",   "amdgpu",       "radeon",   "nvkm",
					     "nvidia", "broadcom stb", "fef04500", "fef09500",
					     "7d5082", "7e805000" };
	char *path = xasprintf("/sys/class/i2c-dev/%s/name", node);
	char name[64] = "";
	bool found = false;

	kernel_read_attribute(path, name, sizeof(name) - 1);
	free(path);
	for (size_t i = 0; i < ARRAY_LEN(signs); i++)
		found |= strcasestr(name, signs[i]) != NULL;
	return found;
}

bool i2c_leads_to_monitor(const char *device)
{
	char *path = device_real_path(device);
	bool found = belongs_to_connector(basename(path)) || is_named_for_video(basename(path));

	free(path);
	return found;
}
