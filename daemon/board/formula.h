/* Text that a user wrote for a row, a page or a condition, with its compiled template if it has
 * one. */
#ifndef LCDMUX_BOARD_FORMULA_H
#define LCDMUX_BOARD_FORMULA_H

#include "store/store.h"

enum { MAX_PAGE_BYTES = 16 * 1024, MAX_PAGE_ROWS = 1024 };

/* A template gives one row. A page is one template that gives all the rows of a screen. */
enum formula_kind { FORMULA_TEXT, FORMULA_TEMPLATE, FORMULA_CONDITION, FORMULA_PAGE };

/* { 0 } is an empty row, and a condition that always holds. */
struct formula {
	enum formula_kind kind;
	char *source;		   /* NULL if empty */
	char *mistake;		   /* why it no longer compiles, or NULL */
	struct template *template; /* NULL for text, and for one that no longer compiles */
};

/* What templates are compiled against. Borrows the scope and the store. */
struct compiler {
	const struct scope *scope;
	struct store *store;
	struct instant now;
	/* Accept a template that does not compile, and show it as "--". A restored screen may name
	 * a source that has left the configuration, and works again when that is back. */
	bool lenient;
};

/* Fills *out, for formula_free(). bytes may be invalid UTF-8, or NULL. On failure *out is empty. */
bool formula_make(struct formula *out, enum formula_kind kind, const char *bytes,
		  const struct compiler *compiler, struct error *error);

/* Like formula_make(), but frees the old value on success, and keeps it on failure. */
bool formula_replace(struct formula *formula, enum formula_kind kind, const char *text,
		     const struct compiler *compiler, struct error *error);

/* Compiles it again if it did not compile before. */
void formula_retry(struct formula *formula, const struct compiler *compiler);

/* Leaves it empty. */
void formula_free(struct formula *formula, struct store *store);

/* Appends what a row shows. */
void formula_render(const struct formula *row, struct evaluation *evaluation, struct pieces *out);

/* True for an empty condition, and false for one that no longer compiles. */
bool formula_holds(const struct formula *condition, struct evaluation *evaluation);

/* Its plain text, for free(); NULL if it is empty, or if any of it is missing. */
char *formula_text(const struct formula *formula, struct evaluation *evaluation);

/* Runs it and drops the output, so that the evaluation records what it reads. */
void formula_try(const struct formula *formula, struct evaluation *evaluation);

/* Fills *out, for rows_free(). */
void formula_render_page(const struct formula *page, struct evaluation *evaluation,
			 struct rows *out);

/* Returns clean text for free(), or NULL if it has more characters than a row or message may. */
char *limited_text(const char *bytes, struct error *error);

/* Like limited_text(), for a page, which may have MAX_PAGE_BYTES. */
char *limited_page(const char *bytes, struct error *error);

#endif
