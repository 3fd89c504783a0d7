/* What an expression gives. A value owns nothing: it points into the template, the world or the
 * run, so it is copied freely and ends with the run. */
#ifndef LCDMUX_TEMPLATE_VALUE_H
#define LCDMUX_TEMPLATE_VALUE_H

#include "proto/base/strbuf.h"
#include "template/calendar.h"
#include "template/run.h"
#include "template/world.h"

#define MISSING_TEXT "--"

enum value_kind {
	VALUE_MISSING,
	VALUE_OMITTED, /* from an `if` without `else`: empty text that is not defined */
	VALUE_NONE,
	VALUE_BOOL,
	VALUE_NUMBER,
	VALUE_TEXT,
	VALUE_LIST,
	VALUE_OBJECT,
	VALUE_NAMESPACE,
	VALUE_LOOP, /* the list that a `for` goes through, at the index in number */
	VALUE_DATETIME,
	VALUE_DATE, /* its midnight, without a zone */
	VALUE_TIME, /* seconds since midnight */
	VALUE_SPAN,
	VALUE_ZONE,
	VALUE_ENTITY,
	VALUE_PIECES,
};

struct value {
	enum value_kind kind : 8;
	bool undecided : 1; /* MISSING, from a comparison: even {% if %} cannot call it false */
	bool is_state : 1;  /* of an entity, whose word compares with any text */
	bool joins : 1;	    /* TEXT that `+` joins and `*` repeats */
	bool quoted : 1;    /* a NUMBER that is a string in JSON */
	bool as_text : 1; /* has been through `string`, so a field cuts it though it is a number */
	bool is_now : 1;  /* a DATETIME straight from now(), which prints without its offset */
	struct zone zone; /* DATETIME, ZONE */
	double number;	  /* BOOL, NUMBER; seconds from DATETIME to SPAN */
	const char *text; /* OMITTED, TEXT; for a NUMBER, how it prints, or NULL */
	const char *word; /* MISSING, if that is for being `unavailable` or `unknown` */

	size_t count;		   /* of one of the following */
	const struct value *items; /* a LIST that was built; for an OBJECT, key and value in turn */
	const struct datum *members; /* a LIST or OBJECT that was heard */
	union {
		const struct piece *pieces;
		struct dictionary *dictionary; /* NAMESPACE, which `set` changes */
		const struct entity *entity;
	};

	struct reading from; /* kept even when missing, for `age` */

	/* A ticking value, such as an age or now(), grows by slope at next_tick and each second
	 * after. Knowing that, `age > 3600` can sleep for the hour. */
	double slope;
	msec next_tick;
};

#define MISSING ((struct value){ .kind = VALUE_MISSING })
#define UNDECIDED ((struct value){ .kind = VALUE_MISSING, .undecided = true })
#define NONE ((struct value){ .kind = VALUE_NONE })

/* The result where the cause is missing: missing too, and undecided if that is. */
struct value missing_from(const struct value *cause);

struct value value_bool(bool truth);
struct value value_text(const char *text);

/* Missing unless finite. */
struct value value_number(double number);

/* Text, or a number that prints as that text if it looks like one. */
struct value value_number_or_text(const char *text);

/* The same for text from outside, which is missing if it is NULL or stands for nothing. */
struct value value_heard_text(const char *text);

/* The same for the state of an entity. */
struct value value_state(const char *text);

/* Takes over the buffer's text. Missing if it is longer than the run allows. */
struct value value_built(struct run *run, struct strbuf *buffer);

/* The same for text that was made from another, and is as much text as that. */
struct value value_made_from(struct run *run, struct strbuf *buffer, const struct value *origin);

/* What was heard, unless it is stale or stands for nothing. */
struct value value_read(struct run *run, struct reading reading);

/* Charges the run for handling the value, and gives it back unless the budget is spent. */
struct value value_charge(struct run *run, struct value value);

bool value_is_defined(const struct value *value);
bool value_is_none(const struct value *value);
bool value_is_true(struct run *run, const struct value *value);

/* These change *out only on success. The last also reads "42%" as 42. */
bool value_as_number(struct run *run, const struct value *value, double *out);
bool value_as_int(struct run *run, const struct value *value, int min, int max, int *out);
bool value_as_level(struct run *run, const struct value *value, double *out);

/* The whole seconds in elapsed, ticking. */
struct value value_seconds(const struct run *run, msec elapsed);

/* Makes a value that is not missing tick as the model does. */
struct value value_ticking_like(struct value value, const struct value *model);

/* The difference of two ticking numbers, as if both grew evenly. */
double value_ahead_of(const struct run *run, const struct value *a, const struct value *b);

/* For a result that holds until a ticking number gets to bound, which it may never do. */
void value_changes_at(struct run *run, const struct value *value, double bound);

/* For a result that holds while a ticking number stays between two multiples of step, each
 * shifted by offset. */
void value_changes_every(struct run *run, const struct value *value, double step, double offset);

/* Turns a ticking number into a plain one, for a result that changes with each tick. */
struct value value_settle(struct run *run, struct value value);

#endif
