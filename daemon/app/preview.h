/* --preview: the configured screens as text, with no device or broker. */
#ifndef LCDMUX_APP_PREVIEW_H
#define LCDMUX_APP_PREVIEW_H

#include "app/flags.h"
#include "config/config.h"

/* Returns false if the messages cannot be read or one is refused; it has then logged why. */
bool preview_run(const struct flags *flags, struct config *config);

#endif
