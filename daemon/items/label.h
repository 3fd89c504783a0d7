/* What to call a thing in the room that there is. A label starts as the whole name, and loses whole
 * words or takes their usual short forms; it never has a word cut. */
#pragma once

#include "items/entity.h"
#include "text/charset.h"

struct label;

struct label_title {
	const char *text; /* or NULL */
	bool is_shown;	  /* else its words are among the last that a label loses */
};

/* For label_free(). The value and the title tell which words are not needed. Borrows nothing. */
struct label *label_new(const struct description *description, const struct item_value *value,
			struct label_title title);

/* Accepts NULL. */
void label_free(struct label *label);

/* As label_fit() last left it, and at first the whole name. Borrowed until the label changes. */
const char *label_text(const struct label *label);

/* Makes it the whole name again. */
void label_reset(struct label *label);

/* Whether the two names differ in more than letter case. */
bool labels_differ(const struct label *a, const struct label *b);

/* Whether it has lost a word that nothing else on the page says. */
bool label_is_lossy(const struct label *label);

struct label_room {
	const struct charset *charset;
	int cells;
	bool drops_title; /* even if there is room for the title's words */
	/* All labels of the page, which may include this one. It never becomes the same as another,
	 * whole or as that stands now. */
	struct label *const *others;
	size_t other_count;
};

/* Makes it the longest form that fits. If there is none, returns false and leaves it in the form
 * that is best for scrolling. */
bool label_fit(struct label *label, const struct label_room *room);
