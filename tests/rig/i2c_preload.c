/* LD_PRELOAD library: sends an unmodified program's traffic on any /dev/i2c-N to the bus model
 * listening on $RIG_SOCKET, and blocks for the wire time as the kernel's i2c-dev does. See bus.py
 * for the other end. */
#include "preload.h"

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_LEN = 8192, PACKET = 65536 };
enum kind { OPEN, FUNCS, PLAIN, SMBUS };

struct request {
	int64_t now;
	uint32_t kind, count;
};
struct message {
	uint16_t addr, flags, len;
};
struct reply {
	int64_t until;
	int32_t error;
	uint32_t funcs;
};

static struct {
	int open;
	uint16_t addr;
} buses[MAX_FD];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static int is_bus(int fd)
{
	return fd >= 0 && fd < MAX_FD && buses[fd].open;
}

static int exchange(int fd, enum kind kind, struct i2c_msg *msgs, unsigned count, uint32_t *funcs)
{
	static uint8_t packet[PACKET];
	struct reply reply = { .error = EIO };
	struct timespec t;
	sigset_t all, before;
	size_t used = sizeof(struct request), need = used;

	for (unsigned i = 0; i < count; i++) {
		need += sizeof(struct message) + msgs[i].len;
		if (msgs[i].len > MAX_LEN || need > PACKET)
			return fail(EINVAL);
	}
	/* As in the kernel, a signal handler runs only after the transfer. */
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	pthread_mutex_lock(&lock);
	clock_gettime(CLOCK_MONOTONIC, &t);
	struct request request = { t.tv_sec * 1000000000LL + t.tv_nsec, kind, count };

	memcpy(packet, &request, used);
	for (unsigned i = 0; i < count; i++) {
		struct message head = { msgs[i].addr, msgs[i].flags, msgs[i].len };

		memcpy(packet + used, &head, sizeof head);
		used += sizeof head;
		if (!(head.flags & I2C_M_RD) && head.len) {
			memcpy(packet + used, msgs[i].buf, head.len);
			used += head.len;
		}
	}
	ssize_t got = send(fd, packet, used, MSG_NOSIGNAL);
	if (got >= 0)
		while ((got = recv(fd, packet, PACKET, 0)) < 0 && errno == EINTR)
			;
	if (got >= (ssize_t)sizeof reply)
		memcpy(&reply, packet, sizeof reply);
	used = sizeof reply;
	for (unsigned i = 0; i < count && !reply.error; i++)
		if (msgs[i].flags & I2C_M_RD) {
			memcpy(msgs[i].buf, packet + used, msgs[i].len);
			used += msgs[i].len;
		}
	t = (struct timespec){ reply.until / 1000000000, reply.until % 1000000000 };
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &t, NULL) == EINTR)
		;
	pthread_mutex_unlock(&lock);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (funcs)
		*funcs = reply.funcs;
	return reply.error ? fail(reply.error) : 0;
}

/* Writes the register's number, then reads after a repeated START. */
static int read_register(int fd, struct i2c_smbus_ioctl_data *call)
{
	struct i2c_msg msgs[] = { { buses[fd].addr, 0, 1, &call->command },
				  { buses[fd].addr, I2C_M_RD, 1, &call->data->byte } };

	return exchange(fd, SMBUS, msgs, 2, NULL);
}

static int smbus(int fd, struct i2c_smbus_ioctl_data *call)
{
	uint8_t out[2 + I2C_SMBUS_BLOCK_MAX] = { call->command };
	struct i2c_msg msg = { .addr = buses[fd].addr, .buf = out };

	if (call->read_write == I2C_SMBUS_READ) {
		if (call->size == I2C_SMBUS_BYTE_DATA)
			return read_register(fd, call);
		msg.flags = I2C_M_RD;
		if (call->size != I2C_SMBUS_BYTE && call->size != I2C_SMBUS_QUICK)
			return fail(EOPNOTSUPP);
		if (call->size == I2C_SMBUS_BYTE) {
			msg.len = 1;
			msg.buf = &call->data->byte;
		}
		return exchange(fd, SMBUS, &msg, 1, NULL);
	}
	switch (call->size) {
	case I2C_SMBUS_QUICK:
		break;
	case I2C_SMBUS_BYTE:
		msg.len = 1;
		break;
	case I2C_SMBUS_BYTE_DATA:
		out[1] = call->data->byte;
		msg.len = 2;
		break;
	case I2C_SMBUS_WORD_DATA:
		out[1] = call->data->word & 0xff;
		out[2] = call->data->word >> 8;
		msg.len = 3;
		break;
	case I2C_SMBUS_BLOCK_DATA:
	case I2C_SMBUS_I2C_BLOCK_BROKEN:
	case I2C_SMBUS_I2C_BLOCK_DATA: {
		int counted = call->size == I2C_SMBUS_BLOCK_DATA; /* its length goes on the wire */

		if (call->data->block[0] > I2C_SMBUS_BLOCK_MAX)
			return fail(EINVAL);
		memcpy(out + 1, call->data->block + !counted, call->data->block[0] + counted);
		msg.len = 1 + counted + call->data->block[0];
		break;
	}
	default:
		return fail(EOPNOTSUPP);
	}
	return exchange(fd, SMBUS, &msg, 1, NULL);
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;
	uint32_t funcs;

	va_start(args, request);
	void *arg = va_arg(args, void *);
	va_end(args);
	if (!is_bus(fd))
		return NEXT(ioctl)(fd, request, arg);
	switch ((unsigned)request) {
	case I2C_SLAVE:
	case I2C_SLAVE_FORCE:
		if ((unsigned)(uintptr_t)arg > 0x7f)
			return fail(EINVAL);
		buses[fd].addr = (uintptr_t)arg;
		return 0;
	case I2C_TIMEOUT:
	case I2C_RETRIES:
		return 0;
	case I2C_FUNCS:
		if (exchange(fd, FUNCS, NULL, 0, &funcs))
			return -1;
		*(unsigned long *)arg = funcs;
		return 0;
	case I2C_RDWR: {
		struct i2c_rdwr_ioctl_data *call = arg;

		if (!call->nmsgs || call->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
			return fail(EINVAL);
		return exchange(fd, PLAIN, call->msgs, call->nmsgs, NULL) ? -1 : (int)call->nmsgs;
	}
	case I2C_SMBUS:
		return smbus(fd, arg);
	default:
		return fail(ENOTTY);
	}
}

static ssize_t transfer(int fd, uint16_t flags, void *buf, size_t len)
{
	struct i2c_msg msg = { buses[fd].addr, flags, len < MAX_LEN ? len : MAX_LEN, buf };

	return exchange(fd, PLAIN, &msg, 1, NULL) ? -1 : msg.len;
}

ssize_t write(int fd, const void *buf, size_t n)
{
	static __typeof__(write) *_Atomic next;
	/* The kernel's structure has no const, but a write leaves the buffer alone. */
	union {
		const void *given;
		void *plain;
	} bytes = { buf };

	if (!next)
		next = NEXT(write);
	return is_bus(fd) ? transfer(fd, 0, bytes.plain, n) : next(fd, buf, n);
}

ssize_t read(int fd, void *buf, size_t nbytes)
{
	static __typeof__(read) *_Atomic next;

	if (!next)
		next = NEXT(read);
	return is_bus(fd) ? transfer(fd, I2C_M_RD, buf, nbytes) : next(fd, buf, nbytes);
}

int close(int fd)
{
	if (is_bus(fd))
		buses[fd].open = 0;
	return NEXT(close)(fd);
}

static int open_path(const char *path, int flags, mode_t mode)
{
	const char *rig = getenv("RIG_SOCKET");

	if (!rig || strncmp(path, "/dev/i2c-", 9) != 0)
		return NEXT(open64)(path, flags, mode);
	int fd = connect_to_model(rig);

	if (fd < 0)
		return -1;
	if (exchange(fd, OPEN, NULL, 0, NULL))
		return fail_closing(fd, errno);
	buses[fd].open = 1;
	buses[fd].addr = 0;
	return fd;
}
