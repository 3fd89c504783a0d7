/* Chooses, among this machine's IP addresses, the one by which people most likely reach it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Writes the address as text, or returns false if there is none but loopback's. It asks only the
 * kernel, and sends nothing to the network. */
bool host_ip_address(char *out, size_t size);
