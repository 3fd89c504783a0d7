/* Chooses, among this machine's IP addresses, the one by which people most likely reach it. */
#ifndef LCDMUX_HOST_IP_ADDRESS_H
#define LCDMUX_HOST_IP_ADDRESS_H

#include <stdbool.h>
#include <stddef.h>

/* Writes the address as text, or returns false if there is none but loopback's. It asks only the
 * kernel, and sends nothing to the network. */
bool host_ip_address(char *out, size_t size);

#endif
