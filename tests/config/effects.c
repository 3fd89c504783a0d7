/* Every key of [display], on every model and interface: it either changes what the user gets, or
 * has a note that it does not. A short scene runs through the real board and driver, and what
 * reaches the kernel is compared with and without the key. */
#include <errno.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "display/driver.h"
#include "display/refresher.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "tests/board/simulation.h"

enum { DESCRIPTOR = 1000 };

static uint64_t trace;

#define RECORD(value) record_number((int64_t)(value))

static void record_number(int64_t number)
{
	trace = hash_add(trace, &number, sizeof number);
}

int kernel_open(const char *path)
{
	trace = hash_add(trace, path, strlen(path));
	return DESCRIPTOR;
}

static int record_messages(const struct i2c_rdwr_ioctl_data *call)
{
	for (uint32_t i = 0; i < call->nmsgs; i++)
		trace = hash_add(trace, call->msgs[i].buf, call->msgs[i].len);
	return (int)call->nmsgs;
}

int kernel_ioctl(int fd, unsigned long request, void *argument)
{
	struct gpio_v2_line_request *lines = argument;
	const struct spi_ioc_transfer *transfer = argument;

	(void)fd;
	if (request == I2C_RDWR)
		return record_messages(argument);
	if (request == I2C_FUNCS) {
		*(unsigned long *)argument = I2C_FUNC_I2C;
	} else if (request == GPIO_V2_GET_LINE_IOCTL) {
		trace = hash_add(trace, lines->offsets, sizeof lines->offsets);
		lines->fd = DESCRIPTOR;
	} else if (request == GPIO_V2_LINE_SET_VALUES_IOCTL) {
		RECORD(((const struct gpio_v2_line_values *)argument)->bits);
	} else if (request == SPI_IOC_MESSAGE(1)) {
		RECORD(transfer->speed_hz);
		/* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel's interface has it so */
		trace = hash_add(trace, (const void *)(uintptr_t)transfer->tx_buf, transfer->len);
	}
	return 0;
}

int kernel_select_i2c_address(int fd, int address)
{
	(void)fd;
	RECORD(address);
	return 0;
}

void kernel_close(int fd)
{
	(void)fd;
}

int kernel_read_attribute(const char *path, void *buffer, size_t size)
{
	(void)path, (void)buffer, (void)size;
	return -ENOENT;
}

void pause_ns(int32_t duration)
{
	RECORD(duration);
}

/* Of a virtual panel, the user gets what the web view shows. */
static void record_picture(const struct frame *frame, const struct capabilities *display)
{
	for (int i = 0; i < frame->cols * frame->rows; i++)
		RECORD(frame->width ? frame->text[i]
				    : frame->cells[i].character << 8 | frame->cells[i].code);
	if (frame->width)
		trace = hash_add(trace, &frame->pixels, sizeof frame->pixels);
	RECORD(frame->light);
	RECORD(display->can_dim ? frame->brightness : -1);
	RECORD(display->has_color ? (int64_t)frame->color : -1);
}

static void show(struct simulation *sim, struct refresher *refresher)
{
	if (!refresher) {
		record_picture(&sim->frame, &sim->config->board.display);
		return;
	}
	refresher_take_frame(refresher, &sim->frame, false);
	refresher_run(refresher, sim->now.mono);
	RECORD(refresher_health(refresher)->light_faulty);
}

static uint64_t trace_of(const char *config)
{
	struct simulation *sim = simulation_new(config);
	const struct panel_settings *panel = &sim->config->panel;
	struct refresher *refresher =
		panel->interface == INTERFACE_VIRTUAL ? NULL : refresher_new(panel);

	trace = HASH_START;
	send_lines(sim, "layout a 1 {{ 1.5 }}°ä 123456789 123456789 123456789\nset a 2 Still");
	show(sim, refresher);
	for (int step = 0; step < 2; step++) {
		advance(sim, 1500);
		show(sim, refresher);
	}
	send_lines(sim, "say priority=alert Leak");
	show(sim, refresher);
	send_lines(sim, "dismiss\nset a all Still");
	advance(sim, 2100);
	show(sim, refresher);
	if (refresher) {
		board_draw_goodbye(sim->board, &sim->frame);
		show(sim, refresher);
	}
	refresher_free(refresher);
	simulation_free(sim);
	return trace;
}

/* For each key, values that differ from the default. The first that is accepted is tried. */
/* clang-format off */
static const struct { const char *key, *values[5]; } changes[] = {
	{ "size", { "16x4", "128x32" } }, { "split", { "no" } },
	{ "device", { "/dev/i2c-2", "/dev/gpiochip2", "/dev/spidev2.0" } },
	{ "gpio_chip", { "/dev/gpiochip3" } }, { "address", { "0x3d" } }, { "bus_speed", { "5M" } },
	{ "pins", { "light=!3", "rs=1, e=2, d4=3, d5=4, d6=5, d7=7", "rs=2", "dc=3" } },
	{ "rom", { "a02" } }, { "supply", { "5" } }, { "contrast", { "9" } }, { "font", { "large" } },
	{ "message_font", { "auto" } },
	{ "flip", { "yes" } }, { "column_offset", { "1" } }, { "light_chip", { "ktd2026" } },
	{ "light_address", { "0x60" } }, { "dimmer", { "/no/such/dimmer" } }, { "slowdown", { "9" } },
	{ "scroll_step", { "100ms" } }, { "heal", { "1s" } }, { "saver", { "2s" } },
	{ "decimal_comma", { "yes" } }, { "backlight_when", { "false" } },
	{ "backlight_timeout", { "1s" } }, { "brightness", { "0" } }, { "color", { "green" } },
	{ "alert_color", { "blue" } }, { "goodbye", { "Bye" } },
};

static const char *const wirings[] = {
	"", "interface = virtual\ndevice = /dev/i2c-1\n", "interface = i2c\ndevice = /dev/i2c-1\n",
	"interface = pcf8574\ndevice = /dev/i2c-1\n", "interface = mcp23008\ndevice = /dev/i2c-1\n",
	"interface = mcp23017\ndevice = /dev/i2c-1\n",
	"interface = gpio\ndevice = /dev/gpiochip0\npins = rs=1, e=2, d4=3, d5=4, d6=5, d7=6\n",
	"interface = spi\ndevice = /dev/spidev0.0\npins = rs=1, light=2\n",
	"device = /dev/spidev0.0\npins = dc=1, reset=2\n",
};

/* Each is tried where it is accepted. */
static const char *const variants[] = {
	"", "size = 16x1\n", "size = 16x2\nlight_chip = pca9633\n", "light_chip = pca9633\n",
};
/* clang-format on */

/* Appends the notes, and returns whether the configuration is accepted. */
static bool load(const char *text, struct strbuf *notes)
{
	struct mistakes mistakes = { 0 };
	struct config *config =
		config_parse(&(struct config_text){ "f", text, strlen(text) }, 1, NULL, &mistakes);
	bool accepted = config;

	if (config)
		config_hints(config, notes);
	config_free(config);
	mistakes_free(&mistakes);
	return accepted;
}

/* For free(). A line that has the key already becomes a comment. */
static char *with_key(const char *base, const char *key, const char *value)
{
	char *start = xasprintf("\n%s =", key), *text = xasprintf("%s%s = %s\n", base, key, value);
	const char *old = strstr(base, start);

	if (old)
		text[old - base + 1] = '#';
	free(start);
	return text;
}

static int tried[ARRAY_LEN(changes)];

static void try_change(const char *base, uint64_t usual, size_t index)
{
	const char *key = changes[index].key;
	char *words = xasprintf(": %s has no effect: ", key);
	struct strbuf notes = { 0 };
	bool accepted = false;

	for (const char *const *value = changes[index].values; *value && !accepted; value++) {
		char *text = with_key(base, key, *value);

		accepted = load(text, &notes);

		bool has_note = strstr(strbuf_text(&notes), words);

		if (accepted && has_note != (trace_of(text) == usual))
			fail_msg("%s %s:\n%s", key,
				 has_note ? "has a note, but an effect"
					  : "has no effect and no note",
				 text);
		free(text);
	}
	tried[index] += accepted;
	strbuf_free(&notes);
	free(words);
}

/* A first device needs a wiring of its own. And a virtual panel cannot tell one light chip from
 * another, though it has colours with either. */
static bool is_fair_change(const char *base, const char *key)
{
	if (strcmp(key, "device") == 0)
		return strstr(base, key);
	return strcmp(key, "light_chip") != 0 || !strstr(base, key);
}

static void try_all_changes(const char *base)
{
	struct strbuf ignored = { 0 };

	if (load(base, &ignored)) {
		uint64_t usual = trace_of(base);

		for (size_t i = 0; i < ARRAY_LEN(changes); i++)
			if (is_fair_change(base, changes[i].key))
				try_change(base, usual, i);
	}
	strbuf_free(&ignored);
}

static void a_key_has_a_note_exactly_where_it_changes_nothing(void **state)
{
	(void)state;
	for (size_t model = 0; model_at(model); model++) {
		for (size_t wiring = 0; wiring < ARRAY_LEN(wirings); wiring++) {
			for (size_t variant = 0; variant < ARRAY_LEN(variants); variant++) {
				char *base = xasprintf("[display]\nmodel = %s\n%s%s",
						       model_at(model)->name, wirings[wiring],
						       variants[variant]);

				try_all_changes(base);
				free(base);
			}
		}
	}
	for (size_t i = 0; i < ARRAY_LEN(changes); i++)
		if (!tried[i] && model_named("ssd1306"))
			fail_msg("no model accepts the values of %s", changes[i].key);
}

static void every_key_is_tried(void **state)
{
	(void)state;
	for (const struct key *key = display_section.keys; key->name; key++) {
		/* model and interface make the cases. The others are the hub's, whatever the panel.
		 */
		bool is_listed = strstr("model interface max_fps timezone", key->name);

		for (size_t i = 0; i < ARRAY_LEN(changes); i++)
			is_listed |= strcmp(changes[i].key, key->name) == 0;
		if (!is_listed)
			fail_msg("add %s to the changes", key->name);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_key_has_a_note_exactly_where_it_changes_nothing),
		cmocka_unit_test(every_key_is_tried),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
