/* The RW1063's own I2C interface. It has no busy flag, so time on the wire does the pacing: the
 * slower the controller is beside the clock, the more framing goes between two operations. */
#include "display/adapter.h"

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

static bool done_within(const struct adapter *adapter, const struct op *op, int bits)
{
	return op->busy_ns <= bits * adapter->bit_ns;
}

/* How many operations could follow one control byte. */
static size_t burst_length(const struct adapter *adapter, const struct op *ops, size_t count)
{
	size_t length = 1;

	while (length < count && length + 1 < adapter_room(adapter) &&
	       ops[length].kind == ops[0].kind &&
	       done_within(adapter, &ops[length - 1], BURST_BITS))
		length++;
	return length;
}

static void end_message_after(struct adapter *adapter, const struct op *last)
{
	adapter_end_message(adapter);
	if (!done_within(adapter, last, MESSAGE_BITS))
		adapter_pause(adapter, last->busy_ns);
}

/* Returns how many operations it sent. */
static size_t send_some(struct adapter *adapter, const struct op *ops, size_t count)
{
	uint8_t control = ops->kind == OP_DATA ? CONTROL_DATA : 0;

	if (ops->kind == OP_REST) {
		/* A lone control byte says nothing, but has to be acknowledged. */
		adapter_put(adapter, control);
		end_message_after(adapter, ops);
		return 1;
	}
	size_t length = burst_length(adapter, ops, count);
	bool next_can_follow = length < count && adapter_room(adapter) >= 4 &&
			       done_within(adapter, &ops[length - 1], PAIR_BITS);

	if (next_can_follow && length < WORTHWHILE_BURST) {
		adapter_put(adapter, control | CONTROL_ONE_BYTE);
		adapter_put(adapter, ops->byte);
		return 1;
	}
	adapter_put(adapter, control);
	for (size_t i = 0; i < length; i++)
		adapter_put(adapter, ops[i].byte);
	end_message_after(adapter, &ops[length - 1]);
	return length;
}

static enum bus_result play(struct bus *bus, const struct script *script, struct error *error)
{
	struct adapter *adapter = (struct adapter *)bus;

	for (size_t sent = 0; sent < script->count;)
		sent += send_some(adapter, script->ops + sent, script->count - sent);
	return adapter_finish(adapter, error);
}

struct bus *bus_i2c_open(const struct panel_settings *settings, struct error *error)
{
	struct adapter *adapter = adapter_open(settings, 2, error);

	if (!adapter)
		return NULL;
	bool bursts = script_write_ns(settings) <= BURST_BITS * adapter->bit_ns;

	/* A jump breaks a burst; without bursts it is an operation like any other. */
	adapter->bus.costs = (struct costs){ .byte = 1, .jump = bursts ? 4 : 1 };
	adapter->bus.play = play;
	return &adapter->bus;
}
