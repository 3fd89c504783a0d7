#include "hw/i2c.h"

#include <endian.h>
#include <errno.h>
#include <glob.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "hw/device.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"

/* A call keeps other devices off the bus, for at most 9 ms at 100 kHz. */
enum { CALL_BYTES = 3 * I2C_MAX_LENGTH, CALL_MESSAGES = 32 };

/* The adapter of a Raspberry Pi up to the 4 misses that nobody answers, if a call has several
 * messages and the first does not fit into its FIFO. The call then holds the bus for a second, and
 * times out. So such a message goes alone, unless the chip has only just answered. */
enum { BCM2835_FIFO_BYTES = 16 };

struct i2c_stream {
	struct i2c_target target;
	int fd;
	unsigned long functions;
	size_t max_length, max_messages; /* lowered as the adapter refuses calls */
	int failure;			 /* an errno */
	bool adapted;
	bool has_answered; /* since the last i2c_finish() */
	uint64_t sent;

	uint8_t bytes[CALL_BYTES];
	size_t used, message_start;
	struct i2c_msg messages[CALL_MESSAGES];
	size_t message_count;
};

/* No ioctl tells the clock, but a device tree does. */
int i2c_stated_hz(const char *device)
{
	AUTO_FREE char *node = device_real_path(device);
	AUTO_FREE char *path =
		xasprintf("/sys/class/i2c-dev/%s/device/of_node/clock-frequency", basename(node));
	uint32_t big_endian = 0;
	int length = kernel_read_attribute(path, &big_endian, sizeof(big_endian));
	uint32_t hz = be32toh(big_endian);

	if (length != sizeof(big_endian) || hz < 1000 || hz > 5000000)
		return 0;
	return (int)hz;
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
	{ I2C_FUNC_SMBUS_WRITE_I2C_BLOCK, I2C_SMBUS_I2C_BLOCK_DATA, 2, I2C_MAX_LENGTH },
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
		return I2C_MAX_LENGTH;
	while (smbus_write_for(functions, length + 1))
		length++;
	return length;
}

static size_t most_messages(unsigned long functions)
{
	return functions & I2C_FUNC_I2C ? CALL_MESSAGES : 1;
}

static bool refuse_transfer(const struct i2c_target *target, int cause, struct error *error)
{
	const char *device = target->device;
	unsigned address = (unsigned)target->address;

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
		return refuse(
			error,
			"%s cannot make the transfers that the chip at 0x%02x needs; use another "
			"adapter, such as the kernel's i2c-gpio",
			device, address);
	default:
		return device_refuse(DEVICE_I2C, device, cause, error);
	}
}

static bool prepare(struct i2c_stream *stream, struct error *error)
{
	struct i2c_target *target = &stream->target;
	int result = kernel_ioctl(stream->fd, I2C_FUNCS, &stream->functions);

	/* I2C_RDWR needs no address to be selected, but would then write past a kernel driver. */
	if (result >= 0)
		result = kernel_select_i2c_address(stream->fd, target->address);
	if (result == -EBUSY)
		return refuse(error,
			      "a kernel driver is bound to 0x%02x on %s; remove its overlay or "
			      "unbind it in /sys/bus/i2c/drivers, or check the address",
			      (unsigned)target->address, target->device);
	if (result < 0)
		return device_refuse(DEVICE_I2C, target->device, -result, error);

	stream->max_length = longest_message(stream->functions);
	stream->max_messages = most_messages(stream->functions);
	if (stream->max_length < stream->target.min_length)
		return refuse_transfer(target, EOPNOTSUPP, error);
	if (!target->hz)
		target->hz = i2c_stated_hz(target->device);
	if (!target->hz)
		target->hz = I2C_ASSUMED_HZ;
	return true;
}

struct i2c_stream *i2c_open(struct i2c_target target, struct error *error)
{
	struct i2c_stream *stream = xcalloc(1, sizeof(*stream));

	stream->target = target;
	stream->fd = device_open(DEVICE_I2C, target.device, error);
	if (stream->fd >= 0 && prepare(stream, error))
		return stream;
	i2c_close(stream);
	return NULL;
}

void i2c_close(struct i2c_stream *stream)
{
	if (stream)
		kernel_close(stream->fd);
	free(stream);
}

static int send_smbus(const struct i2c_stream *stream, const uint8_t *bytes, size_t length)
{
	union i2c_smbus_data data = { .block = { 0 } };
	struct i2c_smbus_ioctl_data call = {
		.read_write = I2C_SMBUS_WRITE,
		.command = bytes[0],
		.size = smbus_write_for(stream->functions, length)->size,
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
	return kernel_ioctl(stream->fd, I2C_SMBUS, &call);
}

static int send_plain(struct i2c_stream *stream)
{
	struct i2c_rdwr_ioctl_data call = { stream->messages, (uint32_t)stream->message_count };
	int sent = kernel_ioctl(stream->fd, I2C_RDWR, &call);

	return sent >= 0 && (uint32_t)sent != call.nmsgs ? -EIO : sent;
}

/* The kernel does not tell an adapter's limits, nor which of them the gathered call broke. */
static bool lower_limits(struct i2c_stream *stream)
{
	size_t refused = stream->messages[0].len;

	if (stream->message_count > 1) {
		stream->max_messages = 1;
		return true;
	}
	if (refused <= stream->target.min_length)
		return false;
	stream->max_length = (refused + 1) / 2;
	stream->max_messages = most_messages(stream->functions);
	return true;
}

static void send_gathered(struct i2c_stream *stream)
{
	if (stream->message_count && !stream->failure) {
		int result = stream->functions & I2C_FUNC_I2C
				     ? send_plain(stream)
				     : send_smbus(stream, stream->bytes, stream->used);

		if (result >= 0)
			stream->sent += stream->used;
		else
			stream->failure = -result;
		stream->has_answered = result >= 0;
		stream->adapted =
			(result == -EOPNOTSUPP || result == -EINVAL) && lower_limits(stream);
	}
	stream->used = stream->message_start = stream->message_count = 0;
}

int32_t i2c_bit_ns(const struct i2c_stream *stream)
{
	return NS_PER_SECOND / stream->target.hz;
}

uint64_t i2c_bytes_sent(const struct i2c_stream *stream)
{
	return stream->sent;
}

bool i2c_in_message(const struct i2c_stream *stream)
{
	return stream->used > stream->message_start;
}

size_t i2c_room(const struct i2c_stream *stream)
{
	return stream->max_length - (stream->used - stream->message_start);
}

void i2c_end_message(struct i2c_stream *stream)
{
	if (!i2c_in_message(stream))
		return;
	stream->messages[stream->message_count++] = (struct i2c_msg){
		.addr = (uint16_t)stream->target.address,
		.len = (uint16_t)(stream->used - stream->message_start),
		.buf = stream->bytes + stream->message_start,
	};
	stream->message_start = stream->used;
	if (stream->message_count == stream->max_messages ||
	    stream->used + stream->max_length > sizeof(stream->bytes) ||
	    (!stream->has_answered && stream->messages[0].len > BCM2835_FIFO_BYTES))
		send_gathered(stream);
}

void i2c_put(struct i2c_stream *stream, uint8_t byte)
{
	stream->bytes[stream->used++] = byte;
	if (i2c_room(stream) == 0)
		i2c_end_message(stream);
}

void i2c_put_register(struct i2c_stream *stream, uint8_t number, uint8_t value)
{
	i2c_end_message(stream);
	i2c_put(stream, number);
	i2c_put(stream, value);
	i2c_end_message(stream);
}

static void flush(struct i2c_stream *stream)
{
	i2c_end_message(stream);
	send_gathered(stream);
}

void i2c_pause(struct i2c_stream *stream, int32_t ns)
{
	flush(stream);
	if (!stream->failure)
		pause_ns(ns);
}

enum transfer_result i2c_finish(struct i2c_stream *stream, struct error *error)
{
	flush(stream);
	int failure = stream->failure;

	stream->failure = 0;
	stream->has_answered = false;
	if (!failure)
		return TRANSFER_DONE;
	if (stream->adapted)
		return TRANSFER_ADAPTED;
	refuse_transfer(&stream->target, failure, error);
	return TRANSFER_FAILED;
}

/* The kernel makes this call of plain messages where the adapter has no SMBus of its own. */
enum transfer_result i2c_read_register(struct i2c_stream *stream, uint8_t number, uint8_t *value,
				       struct error *error)
{
	union i2c_smbus_data data = { .byte = 0 };
	struct i2c_smbus_ioctl_data call = { I2C_SMBUS_READ, number, I2C_SMBUS_BYTE_DATA, &data };
	enum transfer_result written = i2c_finish(stream, error);

	if (written != TRANSFER_DONE)
		return written;
	int result = kernel_ioctl(stream->fd, I2C_SMBUS, &call);

	*value = data.byte;
	if (result >= 0)
		return TRANSFER_DONE;
	refuse_transfer(&stream->target, -result, error);
	return TRANSFER_FAILED;
}

/* Finding adapters, and the chips on them, without sending the chips any data */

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
	AUTO_FREE char *pattern = xasprintf("/sys/class/drm/*/{ddc,i2c-*}/i2c-dev/%s", node);
	glob_t paths;
	bool found = glob(pattern, GLOB_BRACE, NULL, &paths) == 0;

	if (found)
		globfree(&paths);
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
	AUTO_FREE char *path = xasprintf("/sys/class/i2c-dev/%s/name", node);
	char name[64] = "";

	kernel_read_attribute(path, name, sizeof(name) - 1);
	for (size_t i = 0; i < ARRAY_LEN(signs); i++)
		if (strcasestr(name, signs[i]))
			return true;
	return false;
}

bool i2c_leads_to_monitor(const char *device)
{
	AUTO_FREE char *path = device_real_path(device);

	return belongs_to_connector(basename(path)) || is_named_for_video(basename(path));
}
