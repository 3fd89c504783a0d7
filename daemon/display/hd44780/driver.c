/* The HD44780 and the controllers that share its instructions. diff.c writes a batch of operations
 * for each controller, and the bus sends it. */
#include <stdlib.h>

#include "display/hd44780/bus.h"
#include "display/hd44780/internal.h"
#include "proto/base/alloc.h"

struct hd44780 {
	struct display display;
	struct bus bus;
	struct shadow shadows[MAX_CONTROLLERS];
	struct batch batch;
	unsigned keys;
	bool answers; /* the last transfer succeeded */
};

static bool is_plate(const struct panel_settings *settings)
{
	return settings->interface == INTERFACE_MCP23017;
}

static bool has_light_pin(const struct panel_settings *settings)
{
	return !module_of(settings)->lacks_light && pin_is_wired(&settings->pins, PIN_LIGHT);
}

static void describe(const struct panel_settings *settings, struct capabilities *out)
{
	out->charset.rom = settings->rom;
	out->can_switch_light = has_light_pin(settings);
	out->has_color = is_plate(settings) && has_light_pin(settings);
}

/* Each LED of the plate is either on or off. It is on if its part of the colour is at least half of
 * the strongest part. */
static unsigned light_of(const struct panel_settings *settings, const struct frame *frame)
{
	const uint8_t parts[] = { frame->color >> 16, frame->color >> 8, frame->color };
	unsigned light = 0;
	int strongest = 1;

	if (!has_light_pin(settings))
		return LIGHT_WHITE; /* which never changes, and so costs nothing */
	if (!frame->power || !frame->light)
		return 0;
	if (!is_plate(settings))
		return LIGHT_WHITE;
	for (size_t i = 0; i < ARRAY_LEN(parts); i++)
		strongest = parts[i] > strongest ? parts[i] : strongest;
	for (size_t i = 0; i < ARRAY_LEN(parts); i++)
		light |= 2 * parts[i] >= strongest ? LIGHT_RED << i : 0;
	return light;
}

static struct view view_of(const struct panel_settings *settings, const struct frame *frame,
			   int controller)
{
	int rows = settings->rows / controller_count(settings), count = rows * settings->cols;
	struct view view = { &frame->cells[(ptrdiff_t)controller * count], count,
			     .power = frame->power, .light = light_of(settings, frame) };

	if (frame->cursor.row / rows == controller) {
		view.cursor = frame->cursor;
		view.cursor.row %= rows;
	}
	return view;
}

static enum transfer_result record_result(struct hd44780 *lcd, enum transfer_result result)
{
	lcd->display.bytes = bus_bytes_sent(&lcd->bus);
	lcd->answers = result == TRANSFER_DONE;
	return result;
}

static enum transfer_result send_batch(struct hd44780 *lcd, struct error *error)
{
	return record_result(lcd, lcd->bus.send(&lcd->bus, &lcd->batch, error));
}

static enum transfer_result paint(struct hd44780 *lcd, const struct frame *frame, bool cold,
				  struct error *error)
{
	const struct panel_settings *settings = lcd->bus.settings;
	enum transfer_result result = TRANSFER_DONE;

	for (int i = 0; i < controller_count(settings) && result == TRANSFER_DONE; i++) {
		struct view view = view_of(settings, frame, i);

		batch_start(&lcd->batch, settings, i);
		if (cold)
			diff_start(&lcd->shadows[i], lcd->bus.costs, &view, &lcd->batch);
		else
			diff_update(&lcd->shadows[i], &view, &lcd->batch);
		result = send_batch(lcd, error);
	}
	return result;
}

static enum transfer_result start(struct display *display, const struct frame *frame,
				  struct error *error)
{
	return paint((struct hd44780 *)display, frame, true, error);
}

static enum transfer_result show(struct display *display, const struct frame *frame,
				 struct error *error)
{
	return paint((struct hd44780 *)display, frame, false, error);
}

/* A step for each controller. */
static enum transfer_result heal(struct display *display, int step, struct error *error)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	batch_start(&lcd->batch, lcd->bus.settings, step);
	diff_heal(&lcd->shadows[step], &lcd->batch);
	return send_batch(lcd, error);
}

/* Noise in the expander's registers can look like a key press, which can run an action. So a change
 * counts only if it is still there after OP_IDLE has set the registers again. */
static enum transfer_result read_keys(struct display *display, unsigned *keys, struct error *error)
{
	struct hd44780 *lcd = (struct hd44780 *)display;
	enum transfer_result result = plate_read_keys(&lcd->bus, keys, error);

	if (result == TRANSFER_DONE && *keys != lcd->keys) {
		batch_start(&lcd->batch, lcd->bus.settings, 0);
		lcd->batch.light = lcd->shadows[0].light;
		batch_idle(&lcd->batch);
		result = send_batch(lcd, error);
		if (result == TRANSFER_DONE)
			result = plate_read_keys(&lcd->bus, &lcd->keys, error);
	}
	*keys = lcd->keys;
	return record_result(lcd, result);
}

static void close_display(struct display *display)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	if (lcd->answers && is_plate(lcd->bus.settings))
		plate_restore(&lcd->bus);
	bus_close(&lcd->bus);
	free(lcd);
}

static struct display *open_display(const struct panel_settings *settings, struct error *error)
{
	struct hd44780 *lcd = xcalloc(1, sizeof(*lcd));

	lcd->display.heal_steps = controller_count(settings);
	if (bus_open(&lcd->bus, settings, error))
		return &lcd->display;
	close_display(&lcd->display);
	return NULL;
}

const struct driver hd44780_driver = {
	.models = hd44780_models,
	.appearances = hd44780_appearances,
	.complete = hd44780_complete,
	.describe = describe,
	.hint = hd44780_hint,
	.draw_pattern = hd44780_draw_pattern,
	.explain_pattern = hd44780_explain_pattern,
	.open = open_display,
	.start = start,
	.show = show,
	.heal = heal,
	.read_keys = read_keys,
	.close = close_display,
};
