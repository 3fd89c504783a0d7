/* An I2C adapter with a native module or a PCF8574 on it. */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>

#include "tests/display/model/machine.h"

static uint8_t port;

static bool port_level(int bit)
{
	return port >> bit & 1;
}

void i2c_model_power_on(void)
{
	if (machine.i2c.backpack)
		lcd.pins = (struct lcd_pins){ true, machine.wiring.line[PIN_RW] >= 0, true,
					      !machine.wiring.light_inverted, 0xff };
}

static void clock_bits(int bits)
{
	int64_t ns = bits * 1000000000LL / machine.i2c.hz;

	lcd.now += ns;
	machine.i2c.wire_ns += ns;
}

/* A control byte says data or command (0x40), and whether another follows the next byte (0x80). */
static int receive(const struct i2c_msg *message)
{
	int control = -1;

	for (int i = 0; i < message->len; i++) {
		clock_bits(9);
		if (machine.i2c.cut_after > 0 && --machine.i2c.cut_after == 0)
			return -machine.i2c.nack_error;
		machine.i2c.bytes++;
		if (machine.i2c.backpack) {
			port = message->buf[i];
			machine_drive_pins(port_level);
		} else if (control < 0) {
			control = message->buf[i];
			if (control & 0x3f)
				lcd_fault("a control byte had its low bits set");
		} else {
			lcd_execute(control & 0x40, message->buf[i]);
			control = control & 0x80 ? -1 : control;
			if (control < 0 && i == message->len - 1)
				lcd_fault("a message ended where it had promised a control byte");
		}
	}
	return 0;
}

static int send_message(const struct i2c_msg *message)
{
	clock_bits(1 + 9);
	machine.i2c.addressed[message->addr] = true;
	machine.i2c.reads += message->flags & I2C_M_RD;
	if (message->addr != machine.i2c.address)
		return machine.i2c.other_device[message->addr] ? 0 : -machine.i2c.nack_error;
	if (machine.i2c.nacks > 0) {
		machine.i2c.nacks--;
		return -machine.i2c.nack_error;
	}
	int result = receive(message);

	if (machine.i2c.after_message)
		machine.i2c.after_message();
	return result;
}

static int transfer(const struct i2c_msg *messages, int count)
{
	int result = 0;

	machine.i2c.calls++;
	if (count < 1 || count > machine.i2c.max_messages)
		return -machine.i2c.limit_error;
	for (int i = 0; i < count; i++)
		if (messages[i].len > machine.i2c.max_length)
			return -machine.i2c.limit_error;
	for (int i = 0; i < count && result == 0; i++)
		result = send_message(&messages[i]);
	clock_bits(1);
	return result;
}

static int smbus(const struct i2c_smbus_ioctl_data *call)
{
	uint8_t bytes[1 + I2C_SMBUS_BLOCK_MAX] = { call->command };
	struct i2c_msg message = { (uint16_t)machine.i2c.selected,
				   call->read_write == I2C_SMBUS_READ ? I2C_M_RD : 0, 0, bytes };
	unsigned long needs = 0;

	if (call->size == I2C_SMBUS_QUICK) {
		needs = I2C_FUNC_SMBUS_QUICK;
	} else if (call->size == I2C_SMBUS_BYTE) {
		needs = I2C_FUNC_SMBUS_WRITE_BYTE;
		message.len = 1;
	} else if (call->size == I2C_SMBUS_BYTE_DATA) {
		needs = I2C_FUNC_SMBUS_WRITE_BYTE_DATA;
		bytes[1] = call->data->byte;
		message.len = 2;
	} else if (call->size == I2C_SMBUS_WORD_DATA) {
		needs = I2C_FUNC_SMBUS_WRITE_WORD_DATA;
		bytes[1] = call->data->word & 0xff;
		bytes[2] = call->data->word >> 8;
		message.len = 3;
	} else if (call->size == I2C_SMBUS_I2C_BLOCK_DATA && call->data->block[0] <= 32) {
		needs = I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;
		memcpy(bytes + 1, call->data->block + 1, call->data->block[0]);
		message.len = 1 + call->data->block[0];
	}
	return machine.i2c.functions & needs ? transfer(&message, 1) : -EOPNOTSUPP;
}

static int plain(const struct i2c_rdwr_ioctl_data *call)
{
	if (!(machine.i2c.functions & I2C_FUNC_I2C))
		return -EOPNOTSUPP;
	int result = transfer(call->msgs, (int)call->nmsgs);

	return result < 0 ? result : (int)call->nmsgs;
}

int i2c_model_ioctl(unsigned long request, void *argument)
{
	switch (request) {
	case I2C_FUNCS:
		*(unsigned long *)argument = machine.i2c.functions;
		return 0;
	case I2C_RDWR:
		return plain(argument);
	case I2C_SMBUS:
		return smbus(argument);
	default:
		return -ENOTTY;
	}
}
