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
	char *page; /* a template for all rows, or NULL */
	char *rows[MAX_SCREEN_ROWS];
	bool is_template[MAX_SCREEN_ROWS];
};

#define DEFAULT_MENU_TIMEOUT (30 * SECOND)

/* A [menu] section. */
struct menu_spec {
	char *name;
	char *label;   /* a template, or NULL for the name */
	size_t *items; /* indexes into the actions followed by the menus */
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
};

/* Frees its strings, but not the struct. */
void screen_spec_free(struct screen_spec *spec);
