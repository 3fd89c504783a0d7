/* The HD44780 and the controllers that share its instructions. diff.c writes a batch of operations
 * for each controller, and the bus sends it. */
#include "display/hd44780/bus.h"
#include "display/hd44780/internal.h"
#include "proto/base/alloc.h"
#include "text/canvas.h"

struct hd44780 {
	struct display display;
	struct bus bus;
	struct shadow shadows[MAX_CONTROLLERS];
	struct batch batch;
	unsigned keys;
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

static enum transfer_result send_batch(struct hd44780 *lcd)
{
	lcd->bus.send(lcd->display.link, &lcd->batch);
	return link_finish(lcd->display.link);
}

static enum transfer_result paint(struct hd44780 *lcd, const struct frame *frame, bool cold)
{
	const struct panel_settings *settings = lcd->display.link->settings;
	enum transfer_result result = TRANSFER_DONE;

	for (int i = 0; i < controller_count(settings) && result == TRANSFER_DONE; i++) {
		struct view view = view_of(settings, frame, i);

		batch_start(&lcd->batch, settings, i);
		if (cold)
			diff_start(&lcd->shadows[i], lcd->bus.costs, &view, &lcd->batch);
		else
			diff_update(&lcd->shadows[i], &view, &lcd->batch);
		result = send_batch(lcd);
	}
	return result;
}

static enum transfer_result start(struct display *display, const struct frame *frame)
{
	return paint((struct hd44780 *)display, frame, true);
}

static enum transfer_result show(struct display *display, const struct frame *frame)
{
	return paint((struct hd44780 *)display, frame, false);
}

/* A step for each controller. */
static enum transfer_result heal(struct display *display, int step)
{
	struct hd44780 *lcd = (struct hd44780 *)display;

	batch_start(&lcd->batch, display->link->settings, step);
	diff_heal(&lcd->shadows[step], &lcd->batch);
	return send_batch(lcd);
}

/* Noise in the expander's registers can look like a key press, which can run an action. So a change
 * counts only if it is still there after OP_IDLE has set the registers again. */
static enum transfer_result read_keys(struct display *display, unsigned *keys)
{
	struct hd44780 *lcd = (struct hd44780 *)display;
	enum transfer_result result = plate_read_keys(display->link, keys);

	if (result == TRANSFER_DONE && *keys != lcd->keys) {
		batch_start(&lcd->batch, display->link->settings, 0);
		lcd->batch.light = lcd->shadows[0].light;
		batch_idle(&lcd->batch);
		result = send_batch(lcd);
		if (result == TRANSFER_DONE)
			result = plate_read_keys(display->link, &lcd->keys);
	}
	*keys = lcd->keys;
	return result;
}

static void stop(struct display *display)
{
	if (is_plate(display->link->settings))
		plate_restore(display->link);
}

static bool open_bus(struct bus *bus, struct link *link)
{
	if (link->settings->interface == INTERFACE_I2C)
		return bus_open_native(bus, link);
	if (panel_has_expander(link->settings))
		return bus_open_expander(bus, link);
	return bus_open_gpio(bus, link);
}

static struct display *open_display(struct link *link)
{
	struct bus bus;

	if (!open_bus(&bus, link))
		return NULL;

	struct hd44780 *lcd = xcalloc(1, sizeof(*lcd));

	lcd->display = (struct display){ link, .heal_steps = controller_count(link->settings) };
	lcd->bus = bus;
	return &lcd->display;
}

enum { DEGREE_SIGN = 0xb0, FIRST_LETTER_COL = 3 };

static void draw_pattern(const struct panel_settings *settings, struct frame *out)
{
	int cols = settings->cols, rows = settings->rows;
	struct capabilities display = { cols, rows, .charset.rom = settings->rom };
	struct canvas canvas;
	int letter = 0;

	canvas_init(&canvas, &display);
	for (int row = 0; row < rows; row++) {
		canvas_put(&canvas, row, 0, (uint32_t)('1' + row));
		/* Both ROMs have it, at different codes. */
		canvas_put(&canvas, row, 1, DEGREE_SIGN);
		canvas_vbar(&canvas, row, 2, GLYPH_HEIGHT / 2);
		for (int col = FIRST_LETTER_COL; col < cols - 1; col++)
			canvas_put(&canvas, row, col, (uint32_t)('A' + letter++ % 26));
		canvas_put(&canvas, row, cols - 1, '>');
	}
	canvas_to_frame(&canvas, out);
}

static void explain_pattern(const struct panel_settings *settings, struct strbuf *out)
{
	strbuf_printf(out, "Nothing, or solid blocks: %s; check model and interface.\n",
		      module_of(settings)->has_own_supply ? "check supply, change contrast"
							  : "turn the contrast");
	strbuf_puts(out, "Rows out of order, or no \">\" at the right edge: check size.\n");
	if (settings->cols == 16 && settings->rows == 1)
		strbuf_puts(out, "Only the left half: change split.\n");
	if (controller_count(settings) > 1)
		strbuf_puts(out,
			    "Rows 3 and 4 on top, or missing: swap or check e and e2 in pins.\n");
	if (settings->light_chip || settings->interface == INTERFACE_MCP23017)
		strbuf_puts(out, "The light should be white.\n");
	if (!module_of(settings)->has_own_rom)
		strbuf_printf(out, "No degree sign in the second column: set rom = %s.\n",
			      settings->rom == ROM_A00 ? "a02" : "a00");
	strbuf_puts(out, "Wrong letters, the same each time: check pins and the data wires.\n"
			 "Letters missing, or a ragged half block: check bus_speed, or raise "
			 "slowdown.\n");
}

const struct driver hd44780_driver = {
	.models = hd44780_models,
	.appearances = hd44780_appearances,
	.complete = hd44780_complete,
	.describe = describe,
	.hint = hd44780_hint,
	.draw_pattern = draw_pattern,
	.explain_pattern = explain_pattern,
	.open = open_display,
	.start = start,
	.show = show,
	.heal = heal,
	.read_keys = read_keys,
	.stop = stop,
};
