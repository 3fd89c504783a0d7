/* One screen: its rows, its condition and its options. */
#pragma once

#include <sys/queue.h>

#include "board/external.h"
#include "board/settings.h"
#include "board/user_text.h"
#include "render/page.h"

/* Not a valid name in a command, so that no user's screen can have it. */
#define BUILTIN_NAME "(builtin)"

enum origin { ORIGIN_PUSHED, ORIGIN_CONFIGURATION, ORIGIN_EXTERNAL, ORIGIN_BUILTIN };

/* Whether a screen wants to show, and with how many rows. */
struct visibility {
	bool when_is_true;
	bool wanted;	 /* its `when` is true, and it has something to show */
	bool is_pending; /* its `when` rests on a value that has not come, and is as it was */
	bool over_budget;
	int rows;
	uint64_t condition; /* a hash of the `when` that this is about */
};

struct row_count {
	int rows;
	bool is_enough; /* for a turn */
	bool over_budget;
};

struct screen {
	TAILQ_ENTRY(screen) link;
	char name[MAX_NAME_LENGTH + 1];
	enum origin origin;
	uint64_t position; /* in the rotation; rises along the list */
	struct options options;
	int rank;      /* see struct external_schedule */
	msec named_at; /* when a command last named it; its ttl counts from here */
	struct user_text when;
	struct visibility visibility; /* as of the last advance */
	struct screen_cache *cache;   /* see board/screen_cache.h */
	bool disabled;
	struct user_text page;	    /* in place of the rows, unless it is empty */
	struct user_text histories; /* never run: watched, so that those of `graph` are recorded */
	struct user_text rows[MAX_SCREEN_ROWS];
	struct external_screen external;
};

/* For screen_free(). */
struct screen *screen_new(const char *name, enum origin origin);

/* Accepts NULL. */
void screen_free(struct screen *screen, struct store *store);

/* row counts from 1; ALL_ROWS makes a row of each line of text. A failure changes nothing. */
bool screen_set_row(struct screen *screen, int row, enum user_text_kind kind, const char *text,
		    const struct compile_context *context, struct error *error);

/* Makes it a page of these items; with none, an empty screen. A failure changes nothing. */
bool screen_set_items(struct screen *screen, const char *items,
		      const struct compile_context *context, struct error *error);

/* The list of a page of items; NULL for any other screen. */
const char *screen_items(const struct screen *screen);

/* Has the histories recorded that screen_count_rows() last found wanted. True if that changed any.
 */
bool screen_follow_histories(struct screen *screen, const struct compile_context *context);

/* Replaces the condition, the options, and the rows if any are given. A failure changes nothing. */
bool screen_apply_spec(struct screen *screen, const struct screen_spec *spec,
		       const struct compile_context *context, struct error *error);

/* Makes a row of each line of the text, which may be invalid UTF-8. A template with a statement,
 * such as a loop, becomes a page instead. */
bool screen_spec_set_lines(struct screen_spec *spec, const char *bytes, bool are_templates,
			   struct error *error);

/* Who made a screen other than the built-in one, as `list` reports it. */
const char *screen_origin_name(const struct screen *screen);

/* Counts up to the last row that is not empty; 0 for a page. */
int screen_row_count(const struct screen *screen);

/* A screen's visibility is found in two steps, since the second is often not needed: run its
 * condition, and then its page, if it has one. Counting fills *page, for rows_free(). */
struct visibility screen_test_condition(const struct screen *screen, struct evaluation *evaluation);
struct row_count screen_count_rows(const struct screen *screen, struct evaluation *evaluation,
				   struct rows *page);
struct visibility visibility_with_rows(struct visibility visibility, struct row_count count);

/* In how many parts, each as tall as the panel, that many rows show; at least one. With pixels,
 * only page_part_count() can tell. */
int screen_part_count(int rows, int panel_rows);

/* Cuts what screen_render_all() gave down to what screen_render() would give. Borrows the rows. */
struct rows screen_part_of(const struct rows *all, int part, const struct capabilities *display);

/* When its ttl ends, or NEVER. */
msec screen_expiry(const struct screen *screen);

/* Its `font`; or else the display's, but FONT_AUTO for a page of items. */
enum font screen_font(const struct screen *screen, const struct capabilities *display);

/* Fills *out, for rows_free(), with all its rows. The evaluation must have a display. */
void screen_render_all(const struct screen *screen, struct evaluation *evaluation,
		       struct rows *out);

/* The same, in another font than the screen's. */
void screen_render_in(enum font font, const struct screen *screen, struct evaluation *evaluation,
		      struct rows *out);

/* As screen_render_all() with pixels, where the font and the parts follow from all the rows
 * together. For a character module, it gives only the rows of one part. */
void screen_render(const struct screen *screen, int part, struct evaluation *evaluation,
		   struct rows *out);
