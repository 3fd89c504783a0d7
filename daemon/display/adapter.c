#include "display/adapter.h"

#include <endian.h>
#include <errno.h>
#include <linux/i2c-dev.h>
#include <stdlib.h>
#include <string.h>

#include "hw/device.h"
#include "hw/kernel.h"
#include "hw/pause.h"
#include "proto/base/alloc.h"

/* No ioctl tells the clock, but a device tree does. */
static int32_t clock_of(const char *device)
{
	char *node = device_true_path(device);
	char *path =
		xasprintf("/sys/class/i2c-dev/%s/device/of_node/clock-frequency", basename(node));
	uint32_t big_endian = 0;
	int length = kernel_read_attribute(path, &big_endian, sizeof(big_endian));
	uint32_t hz = be32toh(big_endian);

	free(path);
	free(node);
	if (length != sizeof(big_endian) || hz < 1000 || hz > 5000000)
		return ASSUMED_BUS_HZ;
	return (int32_t)hz;
}

/* The SMBus writes that put nothing on the wire but our bytes. "Block write" adds a count. */
static const struct smbus_write {
	unsigned long function;
	uint32_t size;
	size_t min_length, max_length;
} smbus_writes[] = {
	{ I2C_FUNC_SMBUS_WRITE_BYTE, I2C_SMBUS_BYTE, 1, 1 },
	{ I2C_FUNC_SMBUS_WRITE_BYTE_DATA, I2C_SMBUS_BYTE_DATA, 2, 2 },
	{ I2C_FUNC_SMBUS_WRITE_WORD_DATA, I2C_SMBUS_WORD_DATA, 3, 3 },
	{ I2C_FUNC_SMBUS_WRITE_I2C_BLOCK, I2C_SMBUS_I2C_BLOCK_DATA, 2, ADAPTER_MAX_LENGTH },
};

static const struct smbus_write *smbus_write_for(unsigned long functions, size_t length)
{
	for (size_t i = 0; i < ARRAY_LEN(smbus_writes); i++) {
		const struct smbus_write *kind = &smbus_writes[i];

		if (functions & kind->function && length >= kind->min_length &&
		    length <= kind->max_length)
			return kind;
	}
	return NULL;
}

static size_t longest_message(unsigned long functions)
{
	size_t length = 0;

	if (functions & I2C_FUNC_I2C)
		return ADAPTER_MAX_LENGTH;
	while (smbus_write_for(functions, length + 1))
		length++;
	return length;
}

static size_t most_messages(unsigned long functions)
{
	return functions & I2C_FUNC_I2C ? ADAPTER_CALL_MESSAGES : 1;
}

static bool refuse_transfer(const struct panel_settings *settings, int cause, struct error *error)
{
	const char *device = settings->device;
	unsigned address = (unsigned)settings->address;

	switch (cause) {
	case ENXIO:
	case EREMOTEIO:
	case EIO:
		return refuse(error,
			      "no answer from 0x%02x on %s; check the module's power and wiring, "
			      "and its address with lcdmuxd --probe",
			      address, device);
	case ETIMEDOUT: /* which is also how a CP2112 reports a missing acknowledge */
		return refuse(error,
			      "writing to 0x%02x on %s timed out; check the address, the module's "
			      "power and the pull-ups, and that nothing holds SDA or SCL low",
			      address, device);
	case EAGAIN:
	case EBUSY:
		return refuse(error,
			      "%s is busy; check for noise, a line held low, or another master on "
			      "the bus",
			      device);
	case EOPNOTSUPP:
	case EINVAL:
		return refuse(error,
			      "%s cannot make the writes that interface %s needs; use another "
			      "adapter, such as the kernel's i2c-gpio",
			      device, panel_interface_name(settings->interface));
	default:
		return device_refuse(DEVICE_I2C, device, cause, error);
	}
}

static bool prepare(struct adapter *adapter, struct error *error)
{
	const struct panel_settings *settings = adapter->settings;
	int result = kernel_ioctl(adapter->fd, I2C_FUNCS, &adapter->functions);

	/* I2C_RDWR needs no address to be selected, but would then write past a kernel driver. */
	if (result >= 0)
		result = kernel_select_i2c_address(adapter->fd, settings->address);
	if (result == -EBUSY)
		return refuse(error,
			      "a kernel driver is bound to 0x%02x on %s; remove its overlay or "
			      "unbind it in /sys/bus/i2c/drivers, or check the address",
			      (unsigned)settings->address, settings->device);
	if (result < 0)
		return device_refuse(DEVICE_I2C, settings->device, -result, error);

	adapter->max_length = longest_message(adapter->functions);
	adapter->max_messages = most_messages(adapter->functions);
	if (adapter->max_length < adapter->min_length)
		return refuse_transfer(settings, EOPNOTSUPP, error);
	adapter->bit_ns =
		NS_PER_SECOND / (settings->bus_hz ? settings->bus_hz : clock_of(settings->device));
	return true;
}

static void release(struct bus *bus)
{
	kernel_close(((struct adapter *)bus)->fd);
}

struct adapter *adapter_open(const struct panel_settings *settings, size_t min_length,
			     struct error *error)
{
	struct adapter *adapter = xcalloc(1, sizeof(*adapter));

	adapter->bus.release = release;
	adapter->settings = settings;
	adapter->min_length = min_length;
	adapter->fd = device_open(DEVICE_I2C, settings->device, error);
	if (adapter->fd >= 0 && prepare(adapter, error))
		return adapter;
	bus_close(&adapter->bus);
	return NULL;
}

static int send_smbus(const struct adapter *adapter, const uint8_t *bytes, size_t length)
{
	union i2c_smbus_data data = { .block = { 0 } };
	struct i2c_smbus_ioctl_data call = {
		.read_write = I2C_SMBUS_WRITE,
		.command = bytes[0],
		.size = smbus_write_for(adapter->functions, length)->size,
		.data = &data,
	};

	if (call.size == I2C_SMBUS_BYTE_DATA) {
		data.byte = bytes[1];
	} else if (call.size == I2C_SMBUS_WORD_DATA) {
		data.word = (uint16_t)(bytes[1] | bytes[2] << 8);
	} else if (call.size == I2C_SMBUS_I2C_BLOCK_DATA) {
		data.block[0] = (uint8_t)(length - 1);
		memcpy(data.block + 1, bytes + 1, length - 1);
	}
	return kernel_ioctl(adapter->fd, I2C_SMBUS, &call);
}

static int send_plain(struct adapter *adapter)
{
	struct i2c_rdwr_ioctl_data call = { adapter->messages, (uint32_t)adapter->message_count };
	int sent = kernel_ioctl(adapter->fd, I2C_RDWR, &call);

	return sent >= 0 && (uint32_t)sent != call.nmsgs ? -EIO : sent;
}

/* The kernel does not tell an adapter's limits, nor which of them the gathered call broke. */
static bool lower_limits(struct adapter *adapter)
{
	size_t refused = adapter->messages[0].len;

	if (adapter->message_count > 1) {
		adapter->max_messages = 1;
		return true;
	}
	if (refused <= adapter->min_length)
		return false;
	adapter->max_length = (refused + 1) / 2;
	adapter->max_messages = most_messages(adapter->functions);
	return true;
}

static void send_gathered(struct adapter *adapter)
{
	if (adapter->message_count && !adapter->failure) {
		int result = adapter->functions & I2C_FUNC_I2C
				     ? send_plain(adapter)
				     : send_smbus(adapter, adapter->bytes, adapter->used);

		if (result >= 0)
			adapter->bus.bytes += adapter->used;
		else
			adapter->failure = -result;
		adapter->adapted =
			(result == -EOPNOTSUPP || result == -EINVAL) && lower_limits(adapter);
	}
	adapter->used = adapter->message_start = adapter->message_count = 0;
}

size_t adapter_room(const struct adapter *adapter)
{
	return adapter->max_length - (adapter->used - adapter->message_start);
}

void adapter_end_message(struct adapter *adapter)
{
	if (adapter->used == adapter->message_start)
		return;
	adapter->messages[adapter->message_count++] = (struct i2c_msg){
		.addr = (uint16_t)adapter->settings->address,
		.len = (uint16_t)(adapter->used - adapter->message_start),
		.buf = adapter->bytes + adapter->message_start,
	};
	adapter->message_start = adapter->used;
	if (adapter->message_count == adapter->max_messages ||
	    adapter->used + adapter->max_length > sizeof(adapter->bytes))
		send_gathered(adapter);
}

void adapter_put(struct adapter *adapter, uint8_t byte)
{
	adapter->bytes[adapter->used++] = byte;
	if (adapter_room(adapter) == 0)
		adapter_end_message(adapter);
}

static void flush(struct adapter *adapter)
{
	adapter_end_message(adapter);
	send_gathered(adapter);
}

void adapter_pause(struct adapter *adapter, int32_t ns)
{
	flush(adapter);
	if (!adapter->failure)
		pause_ns(ns);
}

enum bus_result adapter_finish(struct adapter *adapter, struct error *error)
{
	flush(adapter);
	int failure = adapter->failure;

	adapter->failure = 0;
	if (!failure)
		return BUS_DONE;
	if (adapter->adapted)
		return BUS_ADAPTED;
	refuse_transfer(adapter->settings, failure, error);
	return BUS_FAILED;
}
