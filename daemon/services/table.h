/* The services of this build. */
#ifndef LCDMUX_SERVICES_TABLE_H
#define LCDMUX_SERVICES_TABLE_H

#include "hub/service.h"

/* In the order in which they start, and ended by NULL. */
extern const struct service *const services[];

/* Makes their sections and kinds of source known. Call it once, before reading a configuration. */
void services_register(void);

#endif
