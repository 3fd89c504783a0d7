/* The system calls through which this layer reaches hardware and waits for it. They have a file to
 * themselves so that tests can link models in their place. A call that fails returns a negative
 * errno. */
#pragma once

#include <stddef.h>
#include <stdint.h>

int kernel_open(const char *path);
int kernel_ioctl(int fd, unsigned long request, void *argument);
int kernel_select_i2c_address(int fd, int address);

/* Ignores a negative fd. */
void kernel_close(int fd);

/* Reads the start of a file in sysfs, and returns its length. */
int kernel_read_attribute(const char *path, void *buffer, size_t size);

enum { NS_PER_SECOND = 1000000000 };

/* Waits for at least so many nanoseconds. */
void pause_ns(int32_t duration);
