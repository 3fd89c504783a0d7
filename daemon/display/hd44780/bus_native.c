/* A controller's own I2C interface, where control bytes tell commands from data. It has no busy
 * flag, so time on the wire does the pacing: the slower the controller is beside the clock, the
 * more framing goes between two operations. */
#include "display/hd44780/bus.h"

enum {
	CONTROL_DATA = 0x40,
	CONTROL_ONE_BYTE = 0x80, /* else the rest of the message is of this kind */
};

/* The least time from one operation to the next, by what lies between them. */
enum {
	BURST_BITS = I2C_BYTE_BITS,
	PAIR_BITS = 2 * I2C_BYTE_BITS,	      /* a control byte */
	MESSAGE_BITS = 3 * I2C_BYTE_BITS + 1, /* START, the address and a control byte */
};

/* From this length a burst saves more control bytes than the message after it costs. */
enum { WORTHWHILE_BURST = 3 };

static bool done_within(const struct i2c_stream *i2c, const struct op *op, int bits)
{
	return op->busy_ns <= bits * i2c_bit_ns(i2c);
}

/* How many operations could follow one control byte. */
static size_t burst_length(const struct i2c_stream *i2c, const struct op *ops, size_t count)
{
	size_t length = 1;

	while (length < count && length + 1 < i2c_room(i2c) && ops[length].kind == ops[0].kind &&
	       done_within(i2c, &ops[length - 1], BURST_BITS))
		length++;
	return length;
}

static void end_message_after(struct i2c_stream *i2c, const struct op *last)
{
	i2c_end_message(i2c);
	if (!done_within(i2c, last, MESSAGE_BITS))
		i2c_pause(i2c, last->busy_ns);
}

/* Returns how many operations it sent. */
static size_t send_some(struct i2c_stream *i2c, const struct op *ops, size_t count)
{
	uint8_t control = ops->kind == OP_DATA ? CONTROL_DATA : 0;

	if (ops->kind == OP_IDLE) {
		/* A lone control byte says nothing, but has to be acknowledged. */
		i2c_put(i2c, control);
		end_message_after(i2c, ops);
		return 1;
	}
	size_t length = burst_length(i2c, ops, count);
	bool next_can_follow = length < count && i2c_room(i2c) >= 4 &&
			       done_within(i2c, &ops[length - 1], PAIR_BITS);

	if (next_can_follow && length < WORTHWHILE_BURST) {
		i2c_put(i2c, control | CONTROL_ONE_BYTE);
		i2c_put(i2c, ops->byte);
		return 1;
	}
	i2c_put(i2c, control);
	for (size_t i = 0; i < length; i++)
		i2c_put(i2c, ops[i].byte);
	end_message_after(i2c, &ops[length - 1]);
	return length;
}

static void send_batch(struct link *link, const struct batch *batch)
{
	for (size_t sent = 0; sent < batch->count;)
		sent += send_some(link->i2c, batch->ops + sent, batch->count - sent);
}

bool bus_open_native(struct bus *bus, struct link *link)
{
	if (!link_open_i2c(link, 2))
		return false;
	bool bursts = batch_write_ns(link->settings) <= BURST_BITS * i2c_bit_ns(link->i2c);

	/* A jump breaks a burst; without bursts it is an operation like any other. */
	*bus = (struct bus){ { .byte = 1, .jump = bursts ? 4 : 1 }, send_batch };
	return true;
}
