/* A board with a simulated clock, driven by protocol lines and woken only at its deadlines. */
#pragma once

#include "board/board.h"
#include "config/config.h"
#include "tests/unit.h"

struct simulation {
	struct config *config;
	struct board *board;
	struct instant now; /* starts at 2026-01-01 00:00 UTC */
	msec deadline;
	struct frame frame;
	unsigned long wake_ups;
	struct error error; /* of the last refused line */
};

/* For simulation_free(). The host is called "pi", and has the address 10.0.0.7. */
struct simulation *simulation_new(const char *config);
void simulation_free(struct simulation *sim);
extern bool simulation_has_network; /* so sys.ip is known; true at first */
/* Applies another configuration, and composes. */
void simulation_reload(struct simulation *sim, const char *config);
/* Applies another configuration, but draws nothing. */
void simulation_configure(struct simulation *sim, const char *config);

/* As try_lines(), but fails the test if a line is refused. */
void send_lines(struct simulation *sim, const char *lines);
/* As apply_lines(), and then composes. */
bool try_lines(struct simulation *sim, const char *lines);
/* Applies lines that arrive together. Returns false at the first that is refused. */
bool apply_lines(struct simulation *sim, const char *lines);
/* Feeds the sources whose topic matches, and composes. */
void publish(struct simulation *sim, const char *topic, const char *payload);

/* Composes now, as the loop does after input. */
void touch(struct simulation *sim);
/* Moves the clock on, and composes at each deadline on the way. */
void advance(struct simulation *sim, msec duration);

/* The rows without their trailing blanks, joined by "|", less the empty ones at the end. Lasts
 * until the next call. */
const char *picture(const struct simulation *sim);

#define assert_shows(sim, expected) assert_string_equal(picture(sim), expected)

/* It shows this for exactly so long, and then something else. */
#define assert_shows_for(sim, duration, expected)                \
	do {                                                     \
		assert_shows(sim, expected);                     \
		advance(sim, (duration)-1);                      \
		assert_shows(sim, expected);                     \
		advance(sim, 1);                                 \
		assert_string_not_equal(picture(sim), expected); \
	} while (0)

#define PANEL_16X2 "[display]\nsize = 16x2\n"
#define PANEL_8X2 "[display]\nsize = 8x2\n"
#define BUILTIN "pi         00:00|10.0.0.7"
