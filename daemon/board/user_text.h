/* Text that a user wrote for a row, a page or a condition, with its compiled template if it has
 * one. */
#pragma once

#include "store/store.h"

enum { MAX_PAGE_BYTES = 16 * 1024, MAX_PAGE_ROWS = 1024 };

enum user_text_kind {
	USER_TEXT_PLAIN,
	USER_TEXT_TEMPLATE, /* gives one row */
	USER_TEXT_CONDITION,
	USER_TEXT_PAGE,	 /* one template that gives all the rows of a screen */
	USER_TEXT_ITEMS, /* a page that is written as a list of items */
};

/* { 0 } is an empty row, and a condition that always holds. */
struct user_text {
	enum user_text_kind kind;
	char *text;		   /* NULL if empty */
	char *mistake;		   /* why it no longer compiles, or NULL */
	struct template *template; /* NULL for text, and for one that no longer compiles */
};

/* What templates are compiled against. Borrows the scope and the store. */
struct compile_context {
	const struct scope *scope;
	struct store *store;
	struct instant now;
	/* Accept a template that does not compile, and show it as "--". A restored screen may name
	 * a source that has left the configuration, and works again when that is back. */
	bool lenient;
};

/* Fills *out, for user_text_free(). bytes may be invalid UTF-8, or NULL. On failure *out is empty.
 */
bool user_text_make(struct user_text *out, enum user_text_kind kind, const char *bytes,
		    const struct compile_context *context, struct error *error);

/* Like user_text_make(), but frees the old value on success, and keeps it on failure. */
bool user_text_replace(struct user_text *user_text, enum user_text_kind kind, const char *text,
		       const struct compile_context *context, struct error *error);

/* Like user_text_replace(), for a text that the configuration has checked already. */
void user_text_set(struct user_text *user_text, enum user_text_kind kind, const char *text,
		   const struct compile_context *context);

/* Compiles it again if it did not compile before. */
void user_text_retry(struct user_text *user_text, const struct compile_context *context);

/* Leaves it empty. */
void user_text_free(struct user_text *user_text, struct store *store);

/* Appends what a row shows. */
void user_text_render(const struct user_text *row, struct evaluation *evaluation,
		      struct pieces *out);

/* As user_text_render(), but leaves its items to an items_lay_out() of all the screen's rows. */
void user_text_render_raw(const struct user_text *row, struct evaluation *evaluation,
			  struct pieces *out);

/* True for an empty condition, and false for one that no longer compiles. */
bool user_text_holds(const struct user_text *condition, struct evaluation *evaluation);

/* Its plain text, for free(); NULL if it is empty, or if any of it is missing. */
char *user_text_to_string(const struct user_text *user_text, struct evaluation *evaluation);

/* Runs it and drops the output, so that the evaluation records what it reads. */
void user_text_evaluate(const struct user_text *user_text, struct evaluation *evaluation);

/* Fills *out, for rows_free(). Its items are left to items_lay_out(). */
void user_text_render_page(const struct user_text *page, struct evaluation *evaluation,
			   struct rows *out);

/* Returns clean text for free(), or NULL if it has more characters than a row or message may. */
char *limited_text(const char *bytes, struct error *error);

/* Like limited_text(), for a page, which may have MAX_PAGE_BYTES. */
char *limited_page(const char *bytes, struct error *error);
