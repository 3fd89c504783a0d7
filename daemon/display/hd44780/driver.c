/* The HD44780 and the controllers that share its instructions: the diff writes a script, and the
 * bus plays it. */
#include <stdlib.h>

#include "display/hd44780/bus.h"
#include "display/hd44780/module.h"
#include "display/hd44780/pattern.h"
#include "proto/base/alloc.h"

struct hd44780 {
	struct display display;
	struct bus bus;
	struct shadow shadow;
	struct script script;
};

static void close_display(struct display *display)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	bus_close(&lcd->bus);
	free(lcd);
}

static struct display *open_display(const struct panel_settings *settings, struct error *error)
{
	struct hd44780 *lcd = xcalloc(1, sizeof(*lcd));

	lcd->display.heal_steps = 1;
	script_start(&lcd->script, settings);
	if (bus_open(&lcd->bus, settings, error))
		return &lcd->display;
	close_display(&lcd->display);
	return NULL;
}

static enum transfer_result play(struct hd44780 *lcd, struct error *error)
{
	enum transfer_result result = lcd->bus.play(&lcd->bus, &lcd->script, error);

	lcd->display.bytes = bus_bytes_sent(&lcd->bus);
	script_start(&lcd->script, lcd->bus.settings);
	return result;
}

static enum transfer_result start(struct display *display, const struct frame *frame,
				  struct error *error)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	diff_start(&lcd->shadow, lcd->bus.costs, frame, &lcd->script);
	return play(lcd, error);
}

static enum transfer_result show(struct display *display, const struct frame *frame,
				 struct error *error)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	diff_update(&lcd->shadow, frame, &lcd->script);
	return play(lcd, error);
}

static enum transfer_result heal(struct display *display, int step, struct error *error)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	(void)step;
	diff_heal(&lcd->shadow, &lcd->script);
	return play(lcd, error);
}

const struct driver hd44780_driver = {
	.models = hd44780_models,
	.complete = hd44780_complete,
	.hint = hd44780_hint,
	.draw_pattern = hd44780_draw_pattern,
	.explain_pattern = hd44780_explain_pattern,
	.open = open_display,
	.start = start,
	.show = show,
	.heal = heal,
	.close = close_display,
};
