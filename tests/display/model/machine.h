/* The machine around the controller: its device nodes, what is wired to them, and what can go
 * wrong. It answers the driver's system calls (hw/kernel.h) in simulated time. */
#pragma once

#include <linux/gpio.h>
#include <pthread.h>

#include "display/settings.h"
#include "tests/display/model/lcd.h"

struct machine {
	struct pins wiring;
	int open_error; /* an errno for every open, like the other errors here */
	int opens, open_files;
	void (*before_ioctl)(void); /* called with machine_lock held */

	struct {
		bool backpack;
		int address, hz;
		bool tells_clock;
		const char *name; /* of every adapter, in sysfs; or NULL */
		unsigned long functions;
		int max_length, max_messages, limit_error;
		int bound_address; /* where a kernel driver is */
		int nack_error;
		int nacks;     /* so many more messages are not acknowledged */
		int cut_after; /* if positive: the byte that is not, counted from now */
		int selected;
		int calls, bytes, reads;
		int64_t wire_ns;
		bool addressed[128];
		bool other_device[128]; /* acknowledges, and ignores what follows */
		void (*after_message)(void);
	} i2c;

	struct {
		int request_error, io_error;
		struct gpio_v2_line_request request;
		uint64_t outputs;
		bool input_high;
		int edge_fd; /* the far end of the requested lines' descriptor */
	} gpio;

	struct {
		int error;
		uint8_t mode;
		uint32_t hz;
	} spi;
};

extern struct machine machine;

/* Held during each system call, for tests that look at the models while a writer runs. */
extern pthread_mutex_t machine_lock;

/* Changes the level at a requested input line, which sends an edge. */
void machine_set_input(bool high);

/* Between the parts of the model. */
void machine_drive_pins(bool (*level_of)(int line));
void i2c_model_power_on(void);
int i2c_model_ioctl(unsigned long request, void *argument);
int gpio_model_request(struct gpio_v2_line_request *request);
int gpio_model_ioctl(unsigned long request, void *argument);
int spi_model_ioctl(unsigned long request, void *argument);
