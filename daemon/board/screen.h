/* One screen: its rows, its condition and its options. */
#ifndef LCDMUX_BOARD_SCREEN_H
#define LCDMUX_BOARD_SCREEN_H

#include <sys/queue.h>

#include "board/formula.h"
#include "board/guest.h"
#include "board/settings.h"
#include "render/scroll.h"

enum origin { ORIGIN_PUSHED, ORIGIN_CONFIGURATION, ORIGIN_GUEST, ORIGIN_BUILTIN };

/* What a screen's templates say about its turn. */
struct verdict {
	bool holds;  /* its `when` */
	bool wanted; /* and it has something to show */
	bool over_budget;
	int rows;
	/* It stands until then, or until a value that it reads changes after store_stamp() gave
	 * this. */
	msec next_change, renew_at;
	msec wall_offset; /* from the monotonic clock; setting the wall clock ends it too */
	uint64_t stamp;
};

struct screen {
	TAILQ_ENTRY(screen) link;
	char name[MAX_NAME_LENGTH + 1];
	enum origin origin;
	uint64_t place; /* in the rotation; rises along the list */
	struct options options;
	int rank;
	msec named_at; /* by a command; its ttl counts from here */
	struct formula when;
	struct verdict verdict; /* as of the last advance */
	bool disabled;
	struct formula page; /* in place of the rows, unless it is empty */
	struct formula rows[MAX_SCREEN_ROWS];
	struct guest guest;
};

/* For screen_free(), which accepts NULL. */
struct screen *screen_new(const char *name, enum origin origin);
void screen_free(struct screen *screen, struct store *store);

/* Each of these either succeeds or changes nothing. row counts from 1, or is ALL_ROWS for a row
 * from each line of text. */
bool screen_set_row(struct screen *screen, int row, enum formula_kind kind, const char *text,
		    const struct compiler *compiler, struct error *error);
bool screen_set_when(struct screen *screen, const char *text, const struct compiler *compiler,
		     struct error *error);
bool screen_follow_plan(struct screen *screen, const struct screen_plan *plan,
			const struct compiler *compiler, struct error *error);

/* Gives a plan a row for each line of any bytes; or a page, if they are a template with a
 * statement. */
bool screen_plan_set_lines(struct screen_plan *plan, const char *bytes, bool are_templates,
			   struct error *error);

/* Up to the last one that is not empty; 0 for a page. */
int screen_row_count(const struct screen *screen);

struct verdict screen_judge(const struct screen *screen, struct evaluation *evaluation);

/* How many parts so many rows take; one at least. */
int screen_part_count(int rows, int panel_rows);
msec screen_expiry(const struct screen *screen);

/* scrolls has an entry for each row of the canvas, or is NULL to show the start of every row. */
void screen_draw(const struct screen *screen, int part, struct scroll *scrolls, msec scroll_step,
		 struct evaluation *evaluation, struct canvas *canvas);

#endif
