/* The kinds of value that several sections share. Above each stands the type of its field. */
#ifndef LCDMUX_CONFIG_VALUES_H
#define LCDMUX_CONFIG_VALUES_H

#include "board/formula.h"
#include "config/sections.h"
#include "proto/command.h"

typedef bool assigner(const struct assignment *assignment);

/* char * */
assigner assign_text, assign_shown_text, assign_row, assign_page, assign_condition, assign_command,
	assign_path, assign_readable_path, assign_secret_file, assign_bearer_file;
/* bool */
assigner assign_switch;
/* uint32_t */
assigner assign_color;
/* msec */
assigner assign_duration, assign_period;

/* The rest is for writing further assigners. */

/* Fills a char * field with a template that compiles, and may read `value` if has_value. */
bool store_template(const struct assignment *assignment, enum formula_kind kind, bool has_value);

/* Whether a protocol line has a meaning without a connection. */
bool check_command_line(const struct config *config, const char *text, enum verb *verb,
			struct error *error);

/* Fills a struct listen_settings. */
bool store_addresses(const struct assignment *assignment, int default_port);

/* Appends the items between commas that are not empty. */
bool split_list(const struct assignment *assignment, struct strings *out);

#endif
