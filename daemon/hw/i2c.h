/* A chip on an I2C adapter, as a stream of messages, whatever the adapter is capable of. Messages
 * are gathered into few system calls. After a failure the rest is dropped, until i2c_finish()
 * reports it. */
#pragma once

#include <stdint.h>

#include "hw/device.h"
#include "proto/base/error.h"

enum {
	I2C_BYTE_BITS = 9, /* with its acknowledge */
	I2C_MAX_LENGTH = 32,
	I2C_ASSUMED_HZ = 400000, /* if neither the user nor the kernel gives the speed */
};

struct i2c_stream;

struct i2c_target {
	const char *device; /* borrowed for as long as the stream lives */
	int address;
	int hz;		   /* 0 to ask the kernel */
	size_t min_length; /* the shortest messages that the chip's protocol can work with */
};

/* Returns a stream for i2c_close(), or NULL with *error set. Sends nothing. */
struct i2c_stream *i2c_open(struct i2c_target target, struct error *error);

/* Accepts NULL. */
void i2c_close(struct i2c_stream *stream);

/* The time that one bit takes on the wire, at least. */
int32_t i2c_bit_ns(const struct i2c_stream *stream);

/* How many more bytes fit into the current message; at least one. */
size_t i2c_room(const struct i2c_stream *stream);
bool i2c_in_message(const struct i2c_stream *stream);

/* A message that becomes full ends by itself. */
void i2c_put(struct i2c_stream *stream, uint8_t byte);
void i2c_end_message(struct i2c_stream *stream);

/* A message of its own, for a chip that takes a register's number and then its value. */
void i2c_put_register(struct i2c_stream *stream, uint8_t number, uint8_t value);

/* Sends the gathered messages, and then waits. */
void i2c_pause(struct i2c_stream *stream, int32_t ns);

/* Sends the gathered messages, and says how everything since the last call went. */
enum transfer_result i2c_finish(struct i2c_stream *stream, struct error *error);

/* Sends the gathered messages, then the register's number, and reads its value. */
enum transfer_result i2c_read_register(struct i2c_stream *stream, uint8_t number, uint8_t *value,
				       struct error *error);

/* Counts since the stream was opened, without address bytes. */
uint64_t i2c_bytes_sent(const struct i2c_stream *stream);

/* The clock that the kernel states for an adapter, or 0. */
int i2c_stated_hz(const char *device);

enum i2c_answer {
	I2C_PROBE_ANSWERED,
	I2C_PROBE_UNANSWERED,
	I2C_PROBE_OWNED,      /* by a kernel driver, so nothing was sent */
	I2C_PROBE_IMPOSSIBLE, /* the adapter cannot send an address alone */
	I2C_PROBE_FAILED,     /* the error says why the adapter cannot be used */
};

/* Finds out whether a chip is at an address by sending the address alone. A read can hang a chip,
 * and a data byte would change an expander's pins. */
enum i2c_answer i2c_probe(const char *device, int address, struct error *error);

/* Calls visit with the path of each adapter. Returns whether there is any. */
bool i2c_each_adapter(void (*visit)(const char *device, void *context), void *context);

/* Whether the adapter belongs to a video output, where a monitor answers at several addresses. */
bool i2c_leads_to_monitor(const char *device);
