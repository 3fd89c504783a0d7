/* Draws the widgets of a screen: strings, bars and so on, which a client places by coordinates. */
#pragma once

#include <sys/queue.h>

#include "proto/base/msec.h"
#include "text/canvas.h"

/* LCDproc's unit of time. Never negative; NEVER means the same as for msec. */
typedef int64_t ticks;

#define TICK (SECOND / 8)

/* No number of a widget is further from 0, so that a few can be added without overflow. */
enum { WIDGET_NUMBER_LIMIT = 100000000 };

enum widget_kind {
	WIDGET_STRING,
	WIDGET_TITLE,
	WIDGET_HBAR,
	WIDGET_VBAR,
	WIDGET_ICON,
	WIDGET_NUM,
	WIDGET_SCROLLER,
	WIDGET_FRAME,
};

enum direction { DIRECTION_HORIZONTAL = 'h', DIRECTION_VERTICAL = 'v', DIRECTION_MARQUEE = 'm' };

/* Coordinates count from 1 and are never negative. All zero draws nothing. */
struct widget_data {
	int x, y;
	int right, bottom; /* the last column and row of a box */
	int width, height; /* of what a frame holds */
	int value;	   /* the pixels of a bar, or the digit of a num */
	int speed;	   /* ticks a step; if negative, steps a tick; 0 stands still */
	enum direction direction;
	uint32_t icon;
	uint32_t *text; /* a code point a cell; NULL until it is set */
	int length;
};

TAILQ_HEAD(widget_list, widget);

/* Whoever makes a widget owns all that it points to. */
struct widget {
	TAILQ_ENTRY(widget) link;
	char *id;
	enum widget_kind kind;
	struct widget_data data;
	struct widget *parent;
	struct widget_list children; /* of a frame; later ones lie on top */
};

/* Draws a frame and all that is in it. Returns the tick at which something next moves, or NEVER.
 * The time taken depends on the number of widgets, and not on their numbers or texts. */
ticks widget_draw_frame(const struct widget *frame, struct canvas *canvas, ticks now);
