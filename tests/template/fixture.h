/* A real store on an invented clock and machine, for the tests of templates and of the store. */
#pragma once

#include "proto/base/alloc.h"
#include "store/store.h"
#include "tests/unit.h"

#define FACT_LIFE (5 * SECOND) /* of sys.load */

struct source_spec {
	const char *name, *topic;
	msec stale; /* 0 for never */
	bool merge;
	const char *match;
};

/* Starts on Friday 2025-03-14 at 15:09:26.250 in Berlin, with the source x on the topic x. */
struct home {
	struct store *store;
	struct instant now;
	struct charset charset;
	struct scope scope; /* for its flags */
	bool decimal_comma, connected;
	unsigned facts_read;
	struct error error;
	msec next_change; /* of the last render */

	struct source_settings *sources;
	const char **names;
	size_t source_count;
	char *shown;
};

extern struct home home;

int home_open(void **state);
int home_close(void **state);
#define HOME_TEST(test) cmocka_unit_test_setup_teardown(test, home_open, home_close)

/* The sources come in the order of their names. */
void configure_all(const struct source_spec *specs, size_t count);
#define configure(...)                                             \
	configure_all((const struct source_spec[]){ __VA_ARGS__ }, \
		      ARRAY_LEN(((const struct source_spec[]){ __VA_ARGS__ })))

void advance(msec duration);

/* To the sources with just that topic. The first must be accepted. */
void publish(const char *topic, const char *payload);
bool try_publish(const char *topic, const char *payload);
bool set_variable(const char *name, const char *payload);

/* Replaces Home Assistant's entities by those of a JSON object, which has for each id a list of its
 * state and, if it has any, its attributes. Templates may read entities from then on. */
void set_entities(const char *text);

/* NULL with home.error set. */
struct template *try_parse(const char *text);
struct template *try_condition(const char *text);
struct evaluation evaluation_now(void);

/* The row as text, until the next call: a gap is ⇥, and other pieces are like <bar 0.5 in 4>. */
const char *render_parsed(const struct template *template);
const char *render(const char *text);

#define assert_shows(text, wanted) assert_string_equal(render(text), wanted)
#define assert_error_has(part) assert_non_null(strstr(home.error.text, part))

struct example {
	const char *template, *payload, *wanted; /* payload goes to x, unless NULL */
};

/* Reports every example that fails. */
void check_examples(const struct example *examples, size_t count);
#define CHECK(...)                                              \
	check_examples((const struct example[]){ __VA_ARGS__ }, \
		       ARRAY_LEN(((const struct example[]){ __VA_ARGS__ })))

/* before, count times middle, and after; the caller frees it. */
char *repeat(const char *before, const char *middle, size_t count, const char *after);
