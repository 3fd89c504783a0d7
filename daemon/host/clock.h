/* The real clocks. Only the two ends of the daemon read them; the middle is told the time. */
#ifndef LCDMUX_HOST_CLOCK_H
#define LCDMUX_HOST_CLOCK_H

#include "proto/base/msec.h"

msec clock_mono(void);
struct instant clock_now(void);

#endif
