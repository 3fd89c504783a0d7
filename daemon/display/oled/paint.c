/* Keeps an OLED's memory and registers in step with frames. The memory is in pages of eight pixel
 * rows, with a byte for each column. Addressing by pages suits every chip, and its commands have
 * no arguments that a failed write could cut off. */
#include <sys/param.h>

#include "display/light_device.h"
#include "display/oled/internal.h"
#include "proto/base/alloc.h"

enum {
	SET_COLUMN_LOW = 0x00,
	SET_COLUMN_HIGH = 0x10,
	SET_FIRST_LINE = 0x40,
	SET_CONTRAST = 0x81,
	SEGMENTS_FORWARD = 0xa0,
	SEGMENTS_REVERSED = 0xa1,
	SHOW_MEMORY = 0xa4,
	NOT_INVERTED = 0xa6,
	SET_LAST_LINE = 0xa8,
	SET_REFERENCE = 0xad, /* on an SSD1306 */
	GLASS_OFF = 0xae,
	GLASS_ON = 0xaf,
	SET_PAGE = 0xb0,
	SCAN_FORWARD = 0xc0,
	SCAN_REVERSED = 0xc8,
	SET_LINE_OFFSET = 0xd3,
	SET_PRECHARGE = 0xd9,
	SET_ROW_WIRING = 0xda,
	SET_DESELECT_LEVEL = 0xdb,
	SET_FIRST_COLUMN = 0xdc, /* on an SH1107 */
	NO_OPERATION = 0xe3,
};

enum {
	ROWS_IN_SEQUENCE = 0x02,
	ROWS_ALTERNATING = 0x12,
	INTERNAL_REFERENCE = 0x30,
	/* An unfinished command awaits at most seven arguments, across messages too. */
	RESYNC_LENGTH = 8,
	/* The highest brightness, in percent, with DRIVE_LOW, and with DRIVE_LOWEST. */
	LOW_BRIGHTNESS = 14,
	LOWEST_BRIGHTNESS = 4,
	/* The bytes that it takes to start writing at another column. */
	MOVE_COST = 7,
};

enum {
	SPI_MODE = 0,
	SPI_USUAL_HZ = 4000000, /* the most that the SH1106 and SH1107 take */
	NS_PER_MS = 1000000,
	/* The controllers need microseconds, but modules have capacitors on the reset pin. */
	RESET_LOW_NS = 10 * NS_PER_MS,
	RESET_RECOVERY_NS = 100 * NS_PER_MS,
};

/* On I2C, the value is the control byte that starts a message. On SPI, the DC line tells it. */
enum byte_kind { BYTE_COMMAND = 0x00, BYTE_DATA = 0x40 };

struct oled {
	struct display display;
	const struct panel_settings *settings;
	const struct oled_chip *chip;
	const struct oled_glass *glass;
	int columns, pages;  /* of the memory that the glass shows */
	enum byte_kind kind; /* of the last byte */

	/* What the chip has been told. */
	struct bitmap pixels;
	bool lit;
	int brightness;
};

static void put(struct oled *oled, enum byte_kind kind, uint8_t byte)
{
	struct link *link = oled->display.link;

	if (link->i2c) {
		if (kind != oled->kind)
			i2c_end_message(link->i2c);
		if (!i2c_in_message(link->i2c))
			i2c_put(link->i2c, kind);
		i2c_put(link->i2c, byte);
	} else {
		link_set_lines(link,
			       PIN_LEVEL(PIN_RESET) | (kind == BYTE_DATA ? PIN_LEVEL(PIN_DC) : 0));
		link_put_spi(link, byte);
	}
	oled->kind = kind;
}

static void command(struct oled *oled, int byte)
{
	put(oled, BYTE_COMMAND, (uint8_t)byte);
}

static void set(struct oled *oled, int setting, int value)
{
	command(oled, setting);
	command(oled, value);
}

/* The byte of the memory at the glass's column x. Those outside the glass are 0. */
static uint8_t byte_at(const struct oled *oled, const struct bitmap *pixels, int page, int x)
{
	uint8_t byte = 0;

	if (x < 0 || x >= oled->columns)
		return 0;
	if (!oled->glass->columns_lie_across)
		return pixels->pages[page][x];
	for (int bit = 0; bit < PAGE_HEIGHT; bit++)
		byte |= bitmap_is_lit(pixels, page * PAGE_HEIGHT + bit, oled->columns - 1 - x)
			<< bit;
	return byte;
}

/* first and end count from the glass's first column. A chip that scans columns applies their offset
 * itself. */
static void write_columns(struct oled *oled, int page, int first, int end)
{
	int column = first + (oled->chip->scans_columns ? 0 : oled->settings->column_offset);

	command(oled, SET_PAGE | page);
	command(oled, SET_COLUMN_LOW | (column & 0xf));
	command(oled, SET_COLUMN_HIGH | column >> 4);
	for (int x = first; x < end; x++)
		put(oled, BYTE_DATA, byte_at(oled, &oled->pixels, page, x));
}

/* With the spare columns, which show as noise if the offset is wrong. */
static void write_page(struct oled *oled, int page)
{
	int first = oled->chip->scans_columns ? 0 : -oled->settings->column_offset;
	int end = first + oled->chip->columns;

	write_columns(oled, page, first, MAX(end, oled->columns));
}

static void write_changes(struct oled *oled, int page, const struct bitmap *before)
{
	int first = 0, end = 0;

	for (int x = 0; x < oled->columns; x++) {
		if (byte_at(oled, before, page, x) == byte_at(oled, &oled->pixels, page, x))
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
	set(oled, SET_CONTRAST,
	    1 + (int)(light_share(oled->brightness) * (oled->chip->full_contrast - 1)));
	set(oled, SET_PRECHARGE, oled->chip->drives[level].precharge);
	set(oled, SET_DESELECT_LEVEL, oled->chip->drives[level].deselect_level);
}

static void write_row_scan(struct oled *oled)
{
	if (oled->glass->lacks_resistor)
		set(oled, SET_REFERENCE, INTERNAL_REFERENCE);
	set(oled, SET_LAST_LINE, oled->glass->height - 1);
	set(oled, SET_ROW_WIRING,
	    oled->glass->rows_alternate ? ROWS_ALTERNATING : ROWS_IN_SEQUENCE);
	set(oled, SET_LINE_OFFSET, 0);
}

/* Scans every column, from the one that puts the picture at the start of the glass. */
static void write_column_scan(struct oled *oled)
{
	int all = oled->chip->columns;

	set(oled, SET_LAST_LINE, all - 1);
	set(oled, SET_LINE_OFFSET, (all - oled->settings->column_offset) % all);
	set(oled, SET_FIRST_COLUMN, 0);
}

/* Does not light the glass: after a reset, its memory is noise until it has been written. */
static void write_registers(struct oled *oled, bool darken)
{
	bool scans_columns = oled->chip->scans_columns;
	/* Glass that is scanned by rows is upright with both directions reversed. */
	bool reversed = scans_columns ? oled->settings->flip : !oled->settings->flip;

	for (int i = 0; i < RESYNC_LENGTH; i++)
		command(oled, NO_OPERATION);
	if (darken)
		command(oled, GLASS_OFF);
	for (size_t i = 0; i < oled->chip->setup_length; i++)
		command(oled, oled->chip->setup[i]);
	(scans_columns ? write_column_scan : write_row_scan)(oled);
	write_brightness(oled);
	if (!scans_columns)
		command(oled, SET_FIRST_LINE);
	command(oled, reversed ? SEGMENTS_REVERSED : SEGMENTS_FORWARD);
	command(oled, reversed ? SCAN_REVERSED : SCAN_FORWARD);
	command(oled, SHOW_MEMORY);
	command(oled, NOT_INVERTED);
}

/* The glass goes dark. */
static void reset(struct link *link)
{
	link_set_lines(link, 0);
	link_pause(link, RESET_LOW_NS);
	link_set_lines(link, PIN_LEVEL(PIN_RESET));
	link_pause(link, RESET_RECOVERY_NS);
}

enum transfer_result oled_start(struct display *display, const struct frame *frame)
{
	struct oled *oled = (struct oled *)display;

	oled->pixels = frame->pixels;
	oled->lit = frame_is_lit(frame);
	oled->brightness = frame->brightness;
	if (pin_is_wired(&oled->settings->pins, PIN_RESET))
		reset(display->link);
	write_registers(oled, !oled->lit || oled->chip->starts_dark);
	for (int page = 0; page < oled->pages; page++)
		write_page(oled, page);
	link_pause(display->link, oled->chip->warm_up_ms * NS_PER_MS);
	if (oled->lit)
		command(oled, GLASS_ON);
	return link_finish(display->link);
}

static void write_frame(struct oled *oled, const struct frame *frame)
{
	struct bitmap before = oled->pixels;

	oled->pixels = frame->pixels;
	for (int page = 0; page < oled->pages; page++)
		write_changes(oled, page, &before);
	if (oled->brightness != frame->brightness) {
		oled->brightness = frame->brightness;
		write_brightness(oled);
	}
}

/* Dark glass is left as it is, and brought up to date before it lights again. */
enum transfer_result oled_show(struct display *display, const struct frame *frame)
{
	struct oled *oled = (struct oled *)display;
	bool lit = frame_is_lit(frame);

	if (lit)
		write_frame(oled, frame);
	if (lit != oled->lit)
		command(oled, lit ? GLASS_ON : GLASS_OFF);
	oled->lit = lit;
	return link_finish(display->link);
}

/* The registers, and then a page a step. Even a chip that starts dark stays lit, or it would blink
 * at every heal; a healthy one is only told again what it holds already. */
enum transfer_result oled_heal(struct display *display, int step)
{
	struct oled *oled = (struct oled *)display;

	if (step == 0)
		write_registers(oled, !oled->lit);
	else
		write_page(oled, step - 1);
	if (step == display->heal_steps - 1 && oled->lit)
		command(oled, GLASS_ON);
	return link_finish(display->link);
}

/* A released line may become an input, and a low reset pin darkens the glass. Where the pull-up
 * outlasts the request, the last picture stays. */
static bool open_link(struct link *link)
{
	if (link->settings->interface != INTERFACE_SPI)
		return link_open_i2c(link, 2);
	return link_open_spi(link, SPI_MODE, SPI_USUAL_HZ) &&
	       link_open_lines(link, PIN_LEVEL(PIN_RESET), true);
}

struct display *oled_open(struct link *link)
{
	const struct panel_settings *settings = link->settings;

	if (!open_link(link))
		return NULL;

	struct oled *oled = xcalloc(1, sizeof *oled);

	oled->settings = settings;
	oled->chip = settings->model->details;
	oled->glass = oled_glass_find(settings->model, settings->width, settings->height);
	oled->columns = oled_glass_columns(oled->glass);
	oled->pages = settings->width * settings->height / oled->columns / PAGE_HEIGHT;
	oled->display = (struct display){ link, .heal_steps = 1 + oled->pages };
	return &oled->display;
}
