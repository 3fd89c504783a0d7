/* Sources from real configuration text, fed by name, on top of the templates' fixture. */
#pragma once

#include "store/status.h"
#include "tests/template/fixture.h"

int feeding_close(void **state);
#define STORE_TEST(test) cmocka_unit_test_setup_teardown(test, home_open, feeding_close)

/* Loads or reloads; the second gives the first mistake of a text that must be refused. */
void given(const char *configuration);
const char *mistake_in(const char *configuration);

/* target is "source", or "source/key"; it serves as the topic too. */
enum feed_result feed(const char *target, const char *payload);
#define assert_taken(target, payload) assert_int_equal(feed(target, payload), FEED_TAKEN)
#define assert_refused(target, payload) assert_int_equal(feed(target, payload), FEED_REFUSED)

/* Knows the sources of given(). For template_free(). */
struct template *compile(const char *text);

/* Both last until the next call; the second is "" for a source that is well. */
const char *shown(const char *text);
const char *problem_of(const char *source);
#define assert_gives(text, wanted) assert_string_equal(shown(text), wanted)
