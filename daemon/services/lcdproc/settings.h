/* [lcdproc]: the listener for LCDproc's clients. */
#pragma once

#include "config/section.h"
#include "proto/options.h"

struct lcdproc_settings {
	struct listen_settings listen;
	enum priority foreground; /* what LCDproc's priority of that name counts as */
};

extern const struct section lcdproc_section;

static inline struct lcdproc_settings *lcdproc_settings(const struct config *config)
{
	return config_settings(config, &lcdproc_section);
}
