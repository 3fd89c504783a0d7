/* A display as far as the set-up has identified it, and the trial that corrects it. */
#pragma once

#include <stdio.h>
#include <string.h>

#include "display/driver.h"

/* The keys of [display] that say which module is attached. */
enum module_key {
	MODEL,
	INTERFACE,
	SIZE,
	DEVICE,
	ADDRESS,
	GPIO_CHIP,
	PINS,
	ROM,
	SPLIT,
	SUPPLY,
	LIGHT_CHIP,
	LIGHT_ADDRESS,
	FLIP,
	COLUMN_OFFSET,
	MODULE_KEYS
};

extern const char *const module_key_names[MODULE_KEYS];

struct tried_module {
	const struct appearance *appearance;
	char values[MODULE_KEYS][DEVICE_PATH_SIZE]; /* empty where the default holds */
};

/* NULL stands for the default. */
static inline void module_set(struct tried_module *module, enum module_key key, const char *value)
{
	snprintf(module->values[key], sizeof module->values[key], "%s", value ? value : "");
}

static inline bool module_has(const struct tried_module *module, enum module_key key,
			      const char *value)
{
	return strcmp(module->values[key], value) == 0;
}

bool module_is_oled(const struct tried_module *module);

/* Asks only if a module of this appearance comes in several sizes. */
void module_ask_size(struct tried_module *module);

/* Draws the pattern, and changes keys by what the user sees. Returns true once it is right. */
bool module_try_until_right(struct tried_module *module);
