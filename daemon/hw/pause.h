/* Waiting for the controller. In a file to itself, so that tests can link simulated time. */
#ifndef LCDMUX_HW_PAUSE_H
#define LCDMUX_HW_PAUSE_H

#include <stdint.h>

enum { NS_PER_SECOND = 1000000000 };

/* Returns after at least so long. */
void pause_ns(int32_t duration);

#endif
