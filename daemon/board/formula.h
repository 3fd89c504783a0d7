/* A row or a condition as the board keeps it: the user's text, and its template if it is one. */
#ifndef LCDMUX_BOARD_FORMULA_H
#define LCDMUX_BOARD_FORMULA_H

#include "store/store.h"

enum { MAX_PAGE_BYTES = 16 * 1024, MAX_PAGE_ROWS = 1024 };

/* A page is one template for all the rows of a screen. */
enum formula_kind { FORMULA_TEXT, FORMULA_TEMPLATE, FORMULA_CONDITION, FORMULA_PAGE };

/* { 0 } is an empty row, and a condition that always holds. */
struct formula {
	enum formula_kind kind;
	char *source;		   /* NULL if empty */
	char *mistake;		   /* why it no longer compiles, or NULL */
	struct template *template; /* NULL for text, and for one that no longer compiles */
};

struct compiler {
	const struct scope *scope;
	struct store *store;
	struct instant now;
	/* Keep a template that does not compile, as missing. A kept screen may name a source that
	 * the configuration has lost, and will work again when that is back. */
	bool lenient;
};

/* Makes *out from any bytes, or NULL, for formula_free(). On failure *out is empty. */
bool formula_make(struct formula *out, enum formula_kind kind, const char *bytes,
		  const struct compiler *compiler, struct error *error);

/* Compiles it again if it did not compile before. */
void formula_retry(struct formula *formula, const struct compiler *compiler);

/* Leaves it empty. */
void formula_free(struct formula *formula, struct store *store);

void formula_render(const struct formula *row, struct evaluation *evaluation, struct pieces *out);
bool formula_holds(const struct formula *condition, struct evaluation *evaluation);

/* Its plain text, for free(); NULL if it is empty, or if any of it is missing. */
char *formula_text(const struct formula *formula, struct evaluation *evaluation);

/* Runs it only for what the evaluation learns. */
void formula_try(const struct formula *formula, struct evaluation *evaluation);

/* Fills *out, for rows_free(). */
void formula_render_page(const struct formula *page, struct evaluation *evaluation,
			 struct rows *out);

/* Returns clean text for free(), or NULL if it has more characters than a row or message may. */
char *limited_text(const char *bytes, struct error *error);

/* The same for a template of several lines, which may be longer. */
char *limited_page(const char *bytes, struct error *error);

#endif
