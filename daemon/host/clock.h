/* The real clocks. The core (board, store, render, template, text) never reads them; it is given
 * the time. */
#pragma once

#include <stdbool.h>

#include "proto/base/msec.h"

msec clock_mono(void);
struct instant clock_now(void);

/* Since the machine started, time spent suspended included. */
msec clock_uptime(void);

/* Returns a descriptor, for the caller to close, that becomes readable when the wall clock is set;
 * or -1. Call clock_rearm_jump_fd() each time it does. */
int clock_open_jump_fd(void);
void clock_rearm_jump_fd(int fd);

/* Reads 2026-12-24T18:30, with or without seconds, as local time. */
bool clock_parse_wall(const char *text, msec *out);
