/* Sets up the models and a panel to match, and makes frames to show on it. */
#pragma once

#include "display/refresher.h"
#include "proto/base/alloc.h"
#include "tests/display/model/machine.h"
#include "tests/unit.h"

/* As in the configuration; whatever is left out has its default, and the clock 100 kHz. */
struct setup {
	const char *model, *interface, *pins;
	int cols, rows;
	bool split;
	int khz;
	double slowdown;
};

#define GPIO_4_BIT "rs=25, e=24, d4=23, d5=17, d6=18, d7=22, light=12"
#define GPIO_8_BIT "rs=4, rw=5, e=6, d0=16, d1=7, d2=8, d3=9, d4=13, d5=12, d6=11, d7=10, light=!2"
#define SPI_PINS "rs=25, light=18"

/* Every bus, and every way of pacing it, with a generic model of no particular size. */
extern const struct setup every_bus[];
extern const size_t every_bus_count;

extern struct panel_settings settings;

/* Starts afresh: new settings, panel and models. The module has only just got power. */
void fixture_start(struct setup setup);
void fixture_start_sized(struct setup setup, int cols, int rows);

/* Drives the same models anew with the present settings, as a daemon does after a restart. */
void fixture_restart_panel(void);

/* A cmocka teardown. Fails if a descriptor is left open. */
int fixture_stop(void **state);
#define fixture_test(test) cmocka_unit_test_teardown(test, fixture_stop)

/* Cuts the module's power for a moment, some time ago. */
void fixture_power_cycle(void);

static inline struct capabilities described(const struct panel_settings *completed)
{
	struct capabilities display = { 0 };

	panel_describe(completed, &display);
	return display;
}

void assert_glass(const struct frame *frame);
void assert_no_faults(void);
void assert_contains(const char *text, const char *part);

/* Shows a frame, and returns whether the panel took it. */
bool try_show(const struct frame *frame);

/* As try_show(), with a whole heal. */
bool try_heal(const struct frame *frame);

/* Shows a frame, and checks that the call succeeds and that the glass is right afterwards. */
void show(const struct frame *frame);

/* As show(), with a whole heal. */
void heal(const struct frame *frame);

/* Checks that showing fails with a message that contains part. */
void assert_show_fails(const struct frame *frame, const char *part);

/* ROM codes, with "\n" between rows. Capitals after "*" are custom glyphs, one for each letter. */
struct frame frame_of(const char *text);

/* Changes a few cells or many, and now and then the cursor and the light. */
void change_at_random(struct frame *frame, uint64_t *seed);
