/* Keeps an OLED's memory and registers in step with frames. The memory is in pages of eight pixel
 * rows, with a byte for each column. Addressing by pages suits every chip, and its commands have
 * no arguments that a failed write could cut off. */
#include <stdlib.h>

#include "display/light_device.h"
#include "display/oled/internal.h"
#include "hw/i2c.h"
#include "proto/base/alloc.h"

enum control { COMMANDS_FOLLOW = 0x00, DATA_FOLLOWS = 0x40 };

enum {
	SET_COLUMN_LOW = 0x00,
	SET_COLUMN_HIGH = 0x10,
	SET_FIRST_LINE = 0x40,
	SET_CONTRAST = 0x81,
	COLUMNS_FLIPPED = 0xa0,
	COLUMNS_UPRIGHT = 0xa1,
	SHOW_MEMORY = 0xa4,
	NOT_INVERTED = 0xa6,
	SET_LAST_ROW = 0xa8,
	GLASS_OFF = 0xae,
	GLASS_ON = 0xaf,
	SET_PAGE = 0xb0,
	ROWS_FLIPPED = 0xc0,
	ROWS_UPRIGHT = 0xc8,
	SET_ROW_OFFSET = 0xd3,
	SET_PRECHARGE = 0xd9,
	SET_ROW_WIRING = 0xda,
	SET_DESELECT_LEVEL = 0xdb,
	NO_OPERATION = 0xe3,
};

enum {
	ROWS_IN_SEQUENCE = 0x02, /* on glass of 32 rows */
	ROWS_ALTERNATING = 0x12,
	/* An unfinished command awaits at most seven arguments, across messages too. */
	RESYNC_LENGTH = 8,
	/* The makers' own set-ups stop here; more only wears the glass. */
	FULL_CONTRAST = 0xcf,
	/* The highest brightness, in percent, with DRIVE_LOW, and with DRIVE_LOWEST. */
	LOW_BRIGHTNESS = 14,
	LOWEST_BRIGHTNESS = 4,
	/* The bytes that it takes to start writing at another column. */
	MOVE_COST = 7,
	NS_PER_MS = 1000000,
};

struct oled {
	struct display display;
	const struct panel_settings *settings;
	const struct oled_chip *chip;
	struct i2c_stream *stream;
	enum control control; /* of the message being gathered */

	/* What the chip has been told. */
	struct bitmap pixels;
	bool lit;
	int brightness;
};

static void put(struct oled *oled, enum control control, uint8_t byte)
{
	if (control != oled->control)
		i2c_end_message(oled->stream);
	if (!i2c_in_message(oled->stream))
		i2c_put(oled->stream, control);
	oled->control = control;
	i2c_put(oled->stream, byte);
}

static void command(struct oled *oled, int byte)
{
	put(oled, COMMANDS_FOLLOW, (uint8_t)byte);
}

static void set(struct oled *oled, int setting, int value)
{
	command(oled, setting);
	command(oled, value);
}

static enum transfer_result finish(struct oled *oled, struct error *error)
{
	enum transfer_result result = i2c_finish(oled->stream, error);

	oled->display.bytes = i2c_bytes_sent(oled->stream);
	return result;
}

static int page_count(const struct oled *oled)
{
	return oled->settings->height / PAGE_HEIGHT;
}

static uint8_t byte_at(const struct bitmap *pixels, int page, int x)
{
	return x >= 0 && x < BITMAP_WIDTH ? pixels->pages[page][x] : 0;
}

/* first and end count from the left of the glass. */
static void write_columns(struct oled *oled, int page, int first, int end)
{
	int column = first + oled->settings->column_offset;

	command(oled, SET_PAGE | page);
	command(oled, SET_COLUMN_LOW | (column & 0xf));
	command(oled, SET_COLUMN_HIGH | column >> 4);
	for (int x = first; x < end; x++)
		put(oled, DATA_FOLLOWS, byte_at(&oled->pixels, page, x));
}

/* With the spare columns, which show as noise if the offset is wrong. */
static void write_page(struct oled *oled, int page)
{
	int first = -oled->settings->column_offset, end = first + oled->chip->columns;

	write_columns(oled, page, first, end > BITMAP_WIDTH ? end : BITMAP_WIDTH);
}

static void write_changes(struct oled *oled, int page, const struct bitmap *before)
{
	int first = 0, end = 0;

	for (int x = 0; x < BITMAP_WIDTH; x++) {
		if (byte_at(before, page, x) == byte_at(&oled->pixels, page, x))
			continue;
		if (!end) {
			first = x;
		} else if (x - end > MOVE_COST) {
			write_columns(oled, page, first, end);
			first = x;
		}
		end = x + 1;
	}
	if (end)
		write_columns(oled, page, first, end);
}

static void write_brightness(struct oled *oled)
{
	enum drive_level level = oled->brightness <= LOWEST_BRIGHTNESS ? DRIVE_LOWEST
				 : oled->brightness <= LOW_BRIGHTNESS  ? DRIVE_LOW
								       : DRIVE_FULL;

	/* Never 0, at which some chips are dark. */
	set(oled, SET_CONTRAST, 1 + (int)(light_share(oled->brightness) * (FULL_CONTRAST - 1)));
	set(oled, SET_PRECHARGE, oled->chip->drives[level].precharge);
	set(oled, SET_DESELECT_LEVEL, oled->chip->drives[level].deselect_level);
}

/* Does not light the glass: after a reset, its memory is noise until it has been written. */
static void write_registers(struct oled *oled, bool darken)
{
	const struct panel_settings *settings = oled->settings;

	for (int i = 0; i < RESYNC_LENGTH; i++)
		command(oled, NO_OPERATION);
	if (darken)
		command(oled, GLASS_OFF);
	for (size_t i = 0; i < oled->chip->setup_length; i++)
		command(oled, oled->chip->setup[i]);
	set(oled, SET_LAST_ROW, settings->height - 1);
	set(oled, SET_ROW_WIRING,
	    settings->height == USUAL_HEIGHT ? ROWS_ALTERNATING : ROWS_IN_SEQUENCE);
	set(oled, SET_ROW_OFFSET, 0);
	write_brightness(oled);
	command(oled, SET_FIRST_LINE);
	command(oled, settings->flip ? COLUMNS_FLIPPED : COLUMNS_UPRIGHT);
	command(oled, settings->flip ? ROWS_FLIPPED : ROWS_UPRIGHT);
	command(oled, SHOW_MEMORY);
	command(oled, NOT_INVERTED);
}

enum transfer_result oled_start(struct display *display, const struct frame *frame,
				struct error *error)
{
	struct oled *oled = (struct oled *)display;

	oled->pixels = frame->pixels;
	oled->lit = frame_is_lit(frame);
	oled->brightness = frame->brightness;
	write_registers(oled, !oled->lit || oled->chip->starts_dark);
	for (int page = 0; page < page_count(oled); page++)
		write_page(oled, page);
	i2c_pause(oled->stream, oled->chip->warm_up_ms * NS_PER_MS);
	if (oled->lit)
		command(oled, GLASS_ON);
	return finish(oled, error);
}

static void write_frame(struct oled *oled, const struct frame *frame)
{
	struct bitmap before = oled->pixels;

	oled->pixels = frame->pixels;
	for (int page = 0; page < page_count(oled); page++)
		write_changes(oled, page, &before);
	if (oled->brightness != frame->brightness) {
		oled->brightness = frame->brightness;
		write_brightness(oled);
	}
}

/* Dark glass is left as it is, and brought up to date before it lights again. */
enum transfer_result oled_show(struct display *display, const struct frame *frame,
			       struct error *error)
{
	struct oled *oled = (struct oled *)display;
	bool lit = frame_is_lit(frame);

	if (lit)
		write_frame(oled, frame);
	if (lit != oled->lit)
		command(oled, lit ? GLASS_ON : GLASS_OFF);
	oled->lit = lit;
	return finish(oled, error);
}

/* The registers, and then a page a step. Even a chip that starts dark stays lit, or it would blink
 * at every heal; a healthy one is only told again what it holds already. */
enum transfer_result oled_heal(struct display *display, int step, struct error *error)
{
	struct oled *oled = (struct oled *)display;

	if (step == 0)
		write_registers(oled, !oled->lit);
	else
		write_page(oled, step - 1);
	if (step == display->heal_steps - 1 && oled->lit)
		command(oled, GLASS_ON);
	return finish(oled, error);
}

struct display *oled_open(const struct panel_settings *settings, struct error *error)
{
	struct i2c_target target = { .device = settings->device,
				     .address = settings->address,
				     .hz = settings->bus_hz,
				     .min_length = 2 };
	struct i2c_stream *stream = i2c_open(target, error);

	if (!stream)
		return NULL;

	struct oled *oled = xcalloc(1, sizeof *oled);

	oled->settings = settings;
	oled->chip = settings->model->details;
	oled->stream = stream;
	oled->display.heal_steps = 1 + page_count(oled);
	return &oled->display;
}

void oled_close(struct display *display)
{
	i2c_close(((struct oled *)display)->stream);
	free(display);
}
