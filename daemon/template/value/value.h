/* The values of the language. A value owns nothing: it points into the template, the store or the
 * run, so it is copied freely and is valid until the run ends.
 *
 * A value that cannot be computed is missing, and prints as `--`. A value that moves with the
 * clock, such as an age or now(), is ticking: it knows its rate, so `age > 3600` can tell when it
 * will become true, and the daemon can sleep until then. */
#pragma once

#include <jansson.h>

#include "template/environment.h"
#include "template/eval/run.h"
#include "template/time/calendar.h"

#define MISSING_TEXT "--"

enum value_kind {
	VALUE_MISSING,
	VALUE_OMITTED, /* from an `if` without `else`: empty text that is not defined */
	VALUE_NONE,
	VALUE_BOOL,
	VALUE_NUMBER,
	VALUE_TEXT,
	VALUE_LIST,
	VALUE_OBJECT,	 /* a dictionary */
	VALUE_NAMESPACE, /* a dictionary that `set` can change */
	VALUE_LOOP,	 /* `loop`: the list that a `for` goes through, with the index in number */
	VALUE_DATETIME,
	VALUE_DATE, /* its midnight, without a zone */
	VALUE_TIME, /* seconds since midnight */
	VALUE_TIMEDELTA,
	VALUE_ZONE,
	VALUE_ENTITY,
	VALUE_PIECES, /* bars, charts and the like, perhaps with text between them */
};

struct value {
	enum value_kind kind : 8;
	bool undecided : 1;	 /* MISSING, from a comparison: {% if %} takes neither branch */
	bool may_have_items : 1; /* undecided, in place of a list: {% for %} runs no `else` */
	bool is_state : 1; /* an entity's state, which compares as text even when it is missing */
	/* MISSING, yet known to be none: an attribute that an available entity lacks */
	bool known_none : 1;
	bool has_all_keys : 1; /* an OBJECT whose missing members are known_none */
	bool joins : 1;	       /* TEXT for which `+` concatenates and `*` repeats */
	bool is_literal : 1;   /* TEXT that the template has in quotes */
	bool is_padded : 1; /* its text has decimals from `round`, which may end in extra zeros */
	bool quoted : 1;    /* a NUMBER that is a string in JSON */
	bool as_text : 1;   /* from `string`: if too wide it is cut, where a number shows ### */
	bool is_now : 1;    /* a DATETIME straight from now(), which prints without its offset */
	struct zone zone;   /* DATETIME, ZONE */
	double number;	    /* BOOL, NUMBER; seconds for DATETIME, DATE, TIME and TIMEDELTA */
	const char *text;   /* OMITTED, TEXT; for a NUMBER, how it prints, or NULL */
	const char *word;   /* MISSING: the text that made it so, such as `unavailable`, or NULL */

	size_t count;		   /* of items, members or pieces */
	const struct value *items; /* built by the template; for an OBJECT, key and value in turn */
	const struct datum *members; /* in place of items, for a LIST or OBJECT in the store */
	union {
		const struct piece *pieces;
		struct dictionary *dictionary; /* NAMESPACE */
		const struct entity *entity;
		const char *english; /* TEXT with the local name of a day or month; else NULL */
		const char *const *field_names; /* a LIST whose items have names too; else NULL */
	};
	struct reading from; /* where in the store it was read; set even when missing, for `age` */

	/* A ticking value grows by slope at next_tick, and each second after. Otherwise slope is 0.
	 */
	double slope;
	msec next_tick;
};

/* The keys and values of an object while it is built. Start with { 0 }; the run owns its memory. */
struct dictionary {
	struct value *pairs;
	size_t count, capacity;
};

#define MISSING ((struct value){ .kind = VALUE_MISSING })
#define UNDECIDED ((struct value){ .kind = VALUE_MISSING, .undecided = true })
#define UNKNOWN_LIST \
	((struct value){ .kind = VALUE_MISSING, .undecided = true, .may_have_items = true })
#define NONE ((struct value){ .kind = VALUE_NONE })

/* Making values */

/* The result of an operation on a missing value: missing too, and undecided if the cause is. */
struct value missing_from(const struct value *cause);
/* A missing value, with the cause that `why` will give in place of a general one. */
struct value missing_because(struct run *run, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* The value as a cause quotes it: shortened, and empty unless causes are being collected. */
const char *value_excerpt(struct run *run, const struct value *value);
struct value value_bool(bool truth);
/* Borrows the text. */
struct value value_text(const char *text);
/* Missing unless finite. */
struct value value_number(double number);
/* Text, or a number that prints as that text if it looks like one. */
struct value value_number_or_text(const char *text);
/* As value_number_or_text(), but missing for NULL, for "" and for words such as `unavailable`. */
struct value value_from_payload(const char *text);
/* As value_from_payload(), for the state of an entity. */
struct value value_state(const char *text);
/* Whether it is a word by which a sender says that it has no value, in any letter case. */
bool is_word_for_missing(const char *text);
/* Takes ownership of the buffer's text. Missing if it is longer than the run allows. */
struct value value_take_text(struct run *run, struct strbuf *buffer);
/* As value_take_text(), for text that was made from origin and is shown like it. */
struct value value_derived_text(struct run *run, struct strbuf *buffer, const struct value *origin);
/* A value from the store. Missing if it is stale, null, or a word such as `unavailable`. */
struct value value_read(struct run *run, struct reading reading);

/* Using values. The value_as_ functions change *out only on success. */

/* Charges the run for handling the value, and returns it; missing once the budget is spent. */
struct value value_charge(struct run *run, struct value value);
bool value_is_defined(const struct value *value);
/* Whether it is none or missing. */
bool value_is_none(const struct value *value);
/* Whether it would be text in Jinja, though it may work as a number here. */
bool value_is_text(const struct value *value);
/* What a missing value is known to be: none for an attribute that an available entity lacks, and
 * empty text for an empty state. Any other value is returned as it is. */
struct value value_known(struct value value);
/* Text from strftime() with English names, as Home Assistant has them; NULL if it has no others. */
const char *value_english(const struct value *value);
/* The same text with the English names in place of the local ones; any other value as it is. */
struct value value_in_english(struct value value);
/* Gives the result of an operation on text the result of the same one on the English form. */
struct value value_with_english(struct run *run, struct value local, struct value english);
/* As in Jinja, except that the words off, false and no are false. */
bool value_is_true(struct run *run, const struct value *value);
/* Accepts a number, a boolean, or text that spells a number. */
bool value_as_number(struct run *run, const struct value *value, double *out);
/* Accepts a whole number from min to max. */
bool value_as_int(struct run *run, const struct value *value, int min, int max, int *out);
/* As value_as_number(), but also reads "42%" as 42, for bars, charts and order. */
bool value_as_level(struct run *run, const struct value *value, double *out);

/* Ticking values. Code that uses one must pass its rate on, or tell the run when the result
 * changes. Each of these also accepts a value that does not tick. */

/* The whole seconds in elapsed, ticking. */
struct value value_seconds(const struct run *run, msec elapsed);
/* Makes a value that is not missing tick as the model does. */
struct value value_ticking_like(struct value value, const struct value *model);
/* a minus b, as if they grew smoothly and not once a second. */
double value_ahead_of(const struct run *run, const struct value *a, const struct value *b);
/* Tells the run that the result changes when the value reaches bound, if it ever does. */
void value_changes_at(struct run *run, const struct value *value, double bound);
/* Tells the run that the result changes when the value next crosses offset + n * step. */
void value_changes_every(struct run *run, const struct value *value, double step, double offset);
/* Returns the value as it is now, no longer ticking; the result changes at its next tick. */
struct value value_snapshot(struct run *run, struct value value);

/* Lists and dictionaries. A stale member of a dictionary counts as not there. */

/* Borrows the items. */
struct value value_list(const struct value *items, size_t count);
/* Borrows pairs, which has a key and a value for each of count. */
struct value value_object(const struct value *pairs, size_t count);
/* Memory for the items of a list; NULL if the budget is spent. */
struct value *value_new_items(struct run *run, size_t count);
/* Adds to a list that starts as value_list(NULL, 0), and makes it missing once the budget is spent.
 * Other values that share the list stay as they are. */
void value_append(struct run *run, struct value *list, struct value item);
/* Adds a key, or gives it a new value. */
void value_put(struct run *run, struct dictionary *dictionary, struct value key,
	       struct value value);
/* An item of a list; index must be below its count. */
struct value value_item(struct run *run, const struct value *list, size_t index);
/* A field of a dictionary, a namespace, an entity or `loop`. */
struct value value_member(struct run *run, const struct value *whole, const struct value *key);
/* The same dictionary with its keys and values in items, even if it came from the store. */
struct value value_entries(struct run *run, const struct value *object);
/* The number of members of a dictionary, counting no further than most. */
size_t value_count_members(struct run *run, const struct value *object, size_t most);
/* What a loop goes through: a list, the keys of a dictionary, or characters. Otherwise missing. */
struct value value_as_list(struct run *run, const struct value *value);
/* Python's str.split(): a NULL separator means spaces, and a negative most means no limit. */
struct value split_text(struct run *run, const char *text, const char *separator, int most);

/* Text and JSON. Returned strings last for the run. */

/* Appends the value as the panel shows it. Stops soon after out passes the run's max_text. */
void print_value(struct run *run, const struct value *value, struct strbuf *out);
/* Returns the value as the panel shows it, cut to the run's max_text. */
const char *print_for_panel(struct run *run, const struct value *value);
/* Returns the text that filters work on: not cut, and with a decimal point. */
const char *print_plain(struct run *run, const struct value *value);
/* Appends the digits of a number, with the decimal mark in use. */
void print_digits(const struct run *run, const char *digits, struct strbuf *out);
/* A new reference. A null or `unavailable` from the store stays what it was; any other missing
 * value becomes null, and counts in the run's missing_shown. */
json_t *value_to_json(struct run *run, const struct value *value);
/* Missing if the text is not JSON. */
struct value value_from_json(struct run *run, const char *text);
