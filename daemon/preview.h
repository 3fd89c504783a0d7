/* --preview: the configured screens as text, with no device or broker. */
#ifndef LCDMUX_PREVIEW_H
#define LCDMUX_PREVIEW_H

#include "config/config.h"
#include "flags.h"

/* Returns false if the messages cannot be read or one is refused; it has then logged why. */
bool preview_run(const struct flags *flags, const struct config *config);

#endif
