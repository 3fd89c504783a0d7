/* GPIO lines through version 2 of the kernel's character device (Linux 5.10 and later). */
#ifndef LCDMUX_HW_GPIO_H
#define LCDMUX_HW_GPIO_H

#include <linux/gpio.h>

#include "proto/base/error.h"

enum { MAX_GPIO_LINE = 65535 };

/* Returns the descriptor of the requested lines, for kernel_close(); or -1 with *error set. */
int gpio_request(const char *chip, struct gpio_v2_line_request *request, struct error *error);

#endif
