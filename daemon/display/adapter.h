/* An I2C adapter as a stream of messages to one address, whatever it is capable of. Messages are
 * gathered into few system calls. After a failure the rest is dropped, until adapter_finish()
 * reports it. */
#ifndef LCDMUX_DISPLAY_ADAPTER_H
#define LCDMUX_DISPLAY_ADAPTER_H

#include <linux/i2c.h>

#include "display/bus.h"

enum {
	I2C_BYTE_BITS = 9, /* with its acknowledge */
	ADAPTER_MAX_LENGTH = 32,
	/* A call keeps other devices off the bus, for at most 9 ms at 100 kHz. */
	ADAPTER_CALL_BYTES = 3 * ADAPTER_MAX_LENGTH,
	ADAPTER_CALL_MESSAGES = 32,
};

struct adapter {
	struct bus bus;
	const struct panel_settings *settings;
	int fd;
	unsigned long functions;
	int32_t bit_ns;
	size_t min_length;		 /* that the device's protocol can work with */
	size_t max_length, max_messages; /* lowered as the adapter refuses calls */
	int failure;			 /* an errno */
	bool adapted;

	uint8_t bytes[ADAPTER_CALL_BYTES];
	size_t used, message_start;
	struct i2c_msg messages[ADAPTER_CALL_MESSAGES];
	size_t message_count;
};

/* Like bus_open(). The caller sets the costs and play of the bus. */
struct adapter *adapter_open(const struct panel_settings *settings, size_t min_length,
			     struct error *error);

/* How many more bytes fit into the current message; at least one. */
size_t adapter_room(const struct adapter *adapter);

/* A message that becomes full ends by itself. */
void adapter_put(struct adapter *adapter, uint8_t byte);
void adapter_end_message(struct adapter *adapter);

/* Both send what is gathered. */
void adapter_pause(struct adapter *adapter, int32_t ns);
enum bus_result adapter_finish(struct adapter *adapter, struct error *error);

#endif
