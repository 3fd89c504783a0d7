/* What the fuzz targets share: a daemon without its sockets, on an invented clock, and the checks
 * that must hold whatever the input. A check that fails aborts. */
#pragma once

#include "hub/hub.h"

#define require(condition) ((condition) ? (void)0 : stage_fail(#condition, __FILE__, __LINE__))
_Noreturn void stage_fail(const char *condition, const char *file, int line);

/* Each target defines this. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* For stage_close(). A NULL config gives one with the base "lcd" and the sources a, m and x: plain,
 * merged and matched, each on the topic of its name. */
struct hub *stage_open(struct config *config);
void stage_close(struct hub *hub);

/* Draws now, and then at each of the next few deadlines, as the loop would. */
void stage_run(struct hub *hub, int deadlines);

/* Requires text to be UTF-8 with no control character but line breaks, and no gap. */
void stage_check_printable(const char *text);

/* Requires that what would be saved now can be read back whole. */
void stage_check_saving(struct hub *hub);
