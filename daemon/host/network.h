/* This machine's place on the network. It asks only the kernel, and sends nothing to the network.
 */
#pragma once

#include <net/if.h>
#include <stdbool.h>
#include <stddef.h>

/* Writes the IP address by which people most likely reach this machine, or returns false if there
 * is none but loopback's. */
bool host_ip_address(char *out, size_t size);

#define NO_DEFAULT_ROUTE "this machine has no default route"

/* Writes the name of the default route's interface, or returns false. IPv4 goes before IPv6. */
bool host_interface(char name[IF_NAMESIZE]);
