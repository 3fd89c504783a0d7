/* What an expression gives. A value owns nothing: it points into the template, the world or the
 * run, so it is copied freely and ends with the run. */
#ifndef LCDMUX_TEMPLATE_VALUE_H
#define LCDMUX_TEMPLATE_VALUE_H

#include "proto/base/strbuf.h"
#include "template/run.h"
#include "template/world.h"

#define MISSING_TEXT "--"

enum { MAX_BUILT_ITEMS = 256 }; /* in a list or a row of pieces that an expression builds */

enum value_kind {
	VALUE_MISSING,
	VALUE_OMITTED, /* from an `if` without `else`: empty text that is not defined */
	VALUE_NONE,
	VALUE_BOOL,
	VALUE_NUMBER,
	VALUE_TEXT,
	VALUE_LIST,
	VALUE_OBJECT,
	VALUE_NOW,
	VALUE_PIECES,
};

struct value {
	enum value_kind kind;
	double number;	  /* BOOL, NUMBER */
	const char *text; /* OMITTED, TEXT; for a NUMBER, how it prints, or NULL */

	size_t count;		     /* of one of the following */
	const struct value *items;   /* a LIST that was built */
	const struct datum *members; /* a LIST or OBJECT that was heard */
	const struct piece *pieces;

	struct reading from; /* kept even when missing, for `age` */

	/* A ticking NUMBER, such as an age, grows by slope at next_tick and each second after.
	 * Knowing that, `age > 3600` can sleep for the hour. */
	double slope;
	msec next_tick;
};

#define MISSING ((struct value){ .kind = VALUE_MISSING })

struct value value_bool(bool truth);
struct value value_text(const char *text);
struct value value_list(const struct value *items, size_t count);

/* Missing unless finite. */
struct value value_number(double number);

/* Text, or a number that prints as that text if it looks like one. */
struct value value_number_or_text(const char *text);

/* Takes over the buffer's text. Missing past MAX_BUILT_TEXT_BYTES. */
struct value value_built(struct run *run, struct strbuf *buffer);

/* What was heard, unless it is stale or stands for nothing. */
struct value value_read(struct run *run, struct reading reading);

/* Of a list or object; index is below its count. */
struct value value_item(struct run *run, const struct value *container, size_t index);
struct value value_member(struct run *run, const struct value *object, const char *key);

bool value_is_defined(const struct value *value);
bool value_is_true(const struct run *run, const struct value *value);

/* These change *out only on success. The last also reads "42%" as 42. */
bool value_as_number(const struct run *run, const struct value *value, double *out);
bool value_as_int(const struct run *run, const struct value *value, int min, int max, int *out);
bool value_as_level(const struct run *run, const struct value *value, double *out);

/* The whole seconds in elapsed, ticking. */
struct value value_seconds(const struct run *run, msec elapsed);

/* For a result that holds until a ticking number gets to bound, which it may never do. */
void value_changes_at(struct run *run, const struct value *value, double bound);

/* For a result that holds while a ticking number stays between two multiples of step, each
 * shifted by offset. */
void value_changes_every(struct run *run, const struct value *value, double step, double offset);

/* Turns a ticking number into a plain one, for a result that changes with each tick. */
struct value value_settle(struct run *run, struct value value);

#endif
