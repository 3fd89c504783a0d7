/* What the configuration tells the board. Whoever fills these owns what they point to. */
#pragma once

#include "board/action.h"
#include "proto/options.h"
#include "store/store.h"
#include "text/frame.h"

/* A whole screen, as the configuration, an MQTT payload or the state file describes it. */
struct screen_spec {
	char *name;
	struct options options; /* the given ones; the rest take their defaults */
	char *when;		/* or NULL */
	bool has_rows;		/* else a screen that exists keeps its rows */
	bool disabled;
	char *page;  /* a template for all rows, or NULL */
	char *items; /* a list of items in place of the rows, or NULL */
	char *rows[MAX_SCREEN_ROWS];
	bool is_template[MAX_SCREEN_ROWS];
};

#define DEFAULT_MENU_TIMEOUT (30 * SECOND)

/* What a line of a menu stands for, or what a knob sets. */
struct menu_target {
	size_t index; /* into the actions followed by the menus, unless it is an entity */
	char *entity; /* its id, or NULL */
	char *label;  /* in place of the entity's name, or NULL */
};

/* A [menu] section. */
struct menu_spec {
	char *name;
	char *label; /* a template, or NULL for the name */
	struct menu_target *items;
	size_t item_count;
	msec timeout; /* or NEVER */
};

struct board_settings {
	struct capabilities display;
	enum font message_font;
	bool decimal_comma;
	const struct vocabulary *vocabulary; /* or NULL */
	msec scroll_step;
	msec saver;		/* or NEVER */
	char *backlight_when;	/* or NULL */
	msec backlight_timeout; /* or NEVER */
	char *brightness;	/* an expression, or NULL */
	uint32_t color, alert_color;
	char *goodbye;

	struct source_settings *sources;
	size_t source_count;
	struct scope scope;
	struct screen_spec *screens;
	size_t screen_count;
	struct action_spec *actions;
	size_t action_count;
	struct menu_spec *menus; /* menus[0] is the root menu */
	size_t menu_count;
	bool controls_entities; /* a menu or a knob names one */
};

/* Frees its strings, but not the struct. */
void screen_spec_free(struct screen_spec *spec);
