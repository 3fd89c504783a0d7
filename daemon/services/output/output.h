/* Takes frames to the panel's writer, or to the terminal, and logs the panel's health. */
#ifndef LCDMUX_OUTPUT_OUTPUT_H
#define LCDMUX_OUTPUT_OUTPUT_H

#include "hub/service.h"

extern const struct service output_service;

#endif
