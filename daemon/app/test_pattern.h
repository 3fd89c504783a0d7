/* --test-pattern: holds the pattern on the configured panel until it is told to stop. */
#ifndef LCDMUX_APP_TEST_PATTERN_H
#define LCDMUX_APP_TEST_PATTERN_H

#include "config/config.h"

/* Returns false if the panel cannot be had, or was faulty at the end. */
bool test_pattern_show(const struct config *config);

#endif
