#include "config/keys.h"

#include <stdio.h>

#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MAX_GLYPHS = 1024, MAX_BUTTONS = 64 };

#define CONFIG(member) offsetof(struct config, member)
#define SOURCE(member) offsetof(struct source_settings, member)
#define SCREEN(member) offsetof(struct screen_plan, member)
#define BUTTON(member) offsetof(struct button_settings, member)

/* clang-format off */
static const struct key display_keys[] = {
	{ "model", assign_model, CONFIG(panel), 0,
	  "amc2004a", "the module; needed with a device" },
	{ "size", assign_size, CONFIG(panel), 0,
	  "20x4", "columns and rows, where the model does not tell" },
	{ "split", assign_switch, CONFIG(panel.split), KEY_DEFAULT,
	  "yes", "whether a 16x1 is wired as 8x2" },
	{ "interface", assign_interface, CONFIG(panel), 0,
	  "i2c", "how it is attached, if not in the model's usual way" },
	{ "device", assign_device, CONFIG(panel.device), 0,
	  "/dev/i2c-1", "without one, the panel is virtual" },
	{ "gpio_chip", assign_device, CONFIG(panel.gpio_chip), 0,
	  "/dev/gpiochip0", "for the RS line of an SPI module" },
	{ "address", assign_address, CONFIG(panel), 0,
	  "0x3c", "on the I2C bus; 0x27 is the default for a backpack" },
	{ "bus_speed", assign_bus_speed, CONFIG(panel), 0,
	  "100k", "the bus clock, where the kernel does not tell" },
	{ "pins", assign_pins, CONFIG(panel), 0,
	  "rs=0, rw=1, e=2, light=3, d4=4, d5=5, d6=6, d7=7", "expander bits or GPIO lines" },
	{ "rom", assign_rom, CONFIG(board.charset.rom), KEY_DEFAULT,
	  "a00", "the character ROM: a00 or a02" },
	{ "slowdown", assign_slowdown, CONFIG(panel.slowdown), KEY_DEFAULT,
	  "1", "multiplies every wait, for slow clones" },
	{ "max_fps", assign_fps, CONFIG(max_fps), KEY_DEFAULT,
	  "10", "frames a second, at most" },
	{ "scroll_step", assign_duration, CONFIG(board.scroll_step), KEY_DEFAULT,
	  "350ms", "the time to scroll by one cell" },
	{ "heal", assign_period, CONFIG(panel.heal), KEY_DEFAULT,
	  "30s", "repaint everything this often, unseen; or off" },
	{ "saver", assign_period, CONFIG(board.saver), 0,
	  "30m", "sweep the glass after so long unchanged; or off" },
	{ "decimal_comma", assign_switch, CONFIG(board.decimal_comma), KEY_DEFAULT,
	  "no", "print 21,5 for 21.5" },
	{ "backlight_when", assign_condition, CONFIG(board.backlight_when), 0,
	  "now().hour >= 7", "the light is on while this holds" },
	{ "backlight_timeout", assign_period, CONFIG(board.backlight_timeout), KEY_DEFAULT,
	  "off", "the light goes off after so long without a message or button" },
	{ "goodbye", assign_shown_text, CONFIG(board.goodbye), KEY_MAY_BE_EMPTY,
	  "Back soon", "left on the glass at exit" },
	{ 0 },
};

static const struct key server_keys[] = {
	{ "listen", assign_listen, CONFIG(server.listen), KEY_DEFAULT,
	  "127.0.0.1:4478, [::1]:4478", "addresses for the line protocol; or off" },
	{ "allow", assign_networks, CONFIG(server.allow), 0,
	  "192.168.1.0/24", "networks admitted besides loopback, on every listener" },
	{ "token_file", assign_secret_file, CONFIG(server.token), 0,
	  "/etc/lcdmux/token", "holds a token that every peer must present" },
	{ "state_file", assign_path, CONFIG(server.state_file), 0,
	  "/var/lib/lcdmux/state", "what survives a restart; by default in $STATE_DIRECTORY" },
	{ 0 },
};

static const struct key mqtt_keys[] = {
	{ "host", assign_host, CONFIG(mqtt.host), 0,
	  "broker.local", "the broker; without one, MQTT is off" },
	{ "port", assign_port, CONFIG(mqtt.port), 0,
	  "1883", "8883 is the default with tls" },
	{ "username", assign_text, CONFIG(mqtt.username), 0,
	  "lcd", "for the broker's login" },
	{ "password", assign_text, CONFIG(mqtt.password), KEY_FREE_TEXT,
	  "secret", "prefer password_file: everyone can read the configuration" },
	{ "password_file", assign_secret_file, CONFIG(mqtt.password), 0,
	  "/etc/lcdmux/mqtt-password", "holds the password" },
	{ "tls", assign_switch, CONFIG(mqtt.tls), KEY_DEFAULT,
	  "no", "encrypt, and check the broker's certificate and name" },
	{ "ca_file", assign_readable_path, CONFIG(mqtt.ca_file), 0,
	  "/etc/lcdmux/ca.pem", "the authority to trust, in place of the system's" },
	{ "cert_file", assign_readable_path, CONFIG(mqtt.cert_file), 0,
	  "/etc/lcdmux/mqtt-cert.pem", "a client certificate" },
	{ "key_file", assign_readable_path, CONFIG(mqtt.key_file), 0,
	  "/etc/lcdmux/mqtt-key.pem", "its key, without a passphrase" },
	{ "keepalive", assign_keepalive, CONFIG(mqtt.keepalive), KEY_DEFAULT,
	  "30s", "a silent broker is given up after twice this" },
	{ "base", assign_topic, CONFIG(mqtt.base), 0,
	  "lcdmux/hall", "the start of this display's topics; by default lcdmux/HOSTNAME" },
	{ "group", assign_topics, CONFIG(mqtt.groups), 0,
	  "lcdmux/all", "further bases to listen under" },
	{ "discovery", assign_switch, CONFIG(mqtt.discovery), KEY_DEFAULT,
	  "yes", "announce the display to Home Assistant" },
	{ "discovery_prefix", assign_topic, CONFIG(mqtt.discovery_prefix), KEY_DEFAULT,
	  "homeassistant", "as set in Home Assistant" },
	{ "name", assign_shown_text, CONFIG(mqtt.name), 0,
	  "Hall display", "the device's name in Home Assistant" },
	{ 0 },
};

static const struct key source_keys[] = {
	{ "topic", assign_filter, SOURCE(topic), KEY_REQUIRED,
	  "zigbee2mqtt/Kitchen Sensor", "with wildcards, the last message wins" },
	{ "stale", assign_period, SOURCE(stale), KEY_DEFAULT,
	  "never", "a field not heard for so long is missing" },
	{ "merge", assign_switch, SOURCE(merge), KEY_DEFAULT,
	  "no", "a message updates only the fields it carries" },
	{ "match", assign_match, SOURCE(match), 0,
	  "payload.id == 70", "ignore messages for which this does not hold" },
	{ 0 },
};

static const struct key screen_keys[] = {
	{ "row", assign_row, SCREEN(rows), KEY_NUMBERED | KEY_FREE_TEXT | KEY_MAY_BE_EMPTY,
	  "Time{{ fill }}{{ now().strftime('%H:%M') }}", "a template; up to row32" },
	{ "when", assign_condition, SCREEN(when), 0,
	  "now().hour >= 7", "take turns only while this holds" },
	{ "priority", assign_screen_option, SCREEN(options), 0,
	  "normal", "only screens of the highest priority take turns" },
	{ "dwell", assign_screen_option, SCREEN(options), 0,
	  "5s", "the length of its turn" },
	{ "overflow", assign_screen_option, SCREEN(options), 0,
	  "scroll", "or cut" },
	{ "blink", assign_screen_option, SCREEN(options), 0,
	  "off", "flash while it shows" },
	{ 0 },
};

static const struct key glyph_keys[] = {
	{ "pixels", assign_pixels, offsetof(struct named_glyph, glyph), KEY_REQUIRED | KEY_FREE_TEXT,
	  "..#.. ..#.. .###. .###. ##### ##### .###. .....", "its rows, for icon('NAME')" },
	{ 0 },
};

static const struct key button_keys[] = {
	{ "gpio", assign_button_pin, BUTTON(pin), KEY_REQUIRED,
	  "/dev/gpiochip0:17", "a line that the button closes to ground" },
	{ "press", assign_command, BUTTON(press), 0,
	  "next", "a protocol line; by default dismiss a message, else next" },
	{ "long_press", assign_command, BUTTON(long_press), 0,
	  "hold", "a protocol line" },
	{ 0 },
};

static const struct key web_keys[] = {
	{ "listen", assign_web_listen, CONFIG(web.listen), 0,
	  "127.0.0.1:4479", "addresses for the web view; without any, it is off" },
	{ "names", assign_host_names, CONFIG(web.names), 0,
	  "lcd.home.arpa", "host names to answer to, beside addresses and this machine's own" },
	{ 0 },
};

static const struct key lcdproc_keys[] = {
	{ "listen", assign_lcdproc_listen, CONFIG(lcdproc.listen), 0,
	  "127.0.0.1:13666", "addresses for LCDproc clients; without any, it is off" },
	{ "foreground", assign_foreground, CONFIG(lcdproc.foreground), KEY_DEFAULT,
	  "high", "the priority of their foreground screens; normal takes turns with yours" },
	{ 0 },
};
/* clang-format on */

static size_t add_source(struct config *config, const char *name)
{
	struct board_settings *board = &config->board;
	size_t index = board->source_count++;

	board->sources = xreallocarray(board->sources, index + 1, sizeof *board->sources);
	board->sources[index] = (struct source_settings){ .name = xstrdup(name) };
	return index;
}

static void *source_at(struct config *config, size_t index)
{
	return &config->board.sources[index];
}

static size_t add_screen(struct config *config, const char *name)
{
	struct board_settings *board = &config->board;
	size_t index = board->screen_count++;

	board->screens = xreallocarray(board->screens, index + 1, sizeof *board->screens);
	board->screens[index] = (struct screen_plan){ .name = xstrdup(name), .has_rows = true };
	for (int row = 0; row < MAX_SCREEN_ROWS; row++)
		board->screens[index].is_template[row] = true;
	return index;
}

static void *screen_at(struct config *config, size_t index)
{
	return &config->board.screens[index];
}

static size_t add_glyph(struct config *config, const char *name)
{
	size_t index = config->board.charset.glyph_count++;

	config->glyphs = xreallocarray(config->glyphs, index + 1, sizeof *config->glyphs);
	config->glyphs[index] = (struct named_glyph){ 0 };
	snprintf(config->glyphs[index].name, sizeof config->glyphs[index].name, "%s", name);
	config->board.charset.glyphs = config->glyphs;
	return index;
}

static void *glyph_at(struct config *config, size_t index)
{
	return &config->glyphs[index];
}

static size_t add_button(struct config *config, const char *name)
{
	size_t index = config->button_count++;

	config->buttons = xreallocarray(config->buttons, index + 1, sizeof *config->buttons);
	config->buttons[index] = (struct button_settings){ .name = xstrdup(name) };
	return index;
}

static void *button_at(struct config *config, size_t index)
{
	return &config->buttons[index];
}

const struct section config_sections[] = {
	{ .name = "display", .keys = display_keys },
	{ .name = "server", .keys = server_keys },
	{ .name = "mqtt", .keys = mqtt_keys },
	{ "source", source_keys, MAX_SOURCES, template_check_source_name, add_source, source_at },
	{ "screen", screen_keys, MAX_SCREENS, check_name, add_screen, screen_at },
	{ "glyph", glyph_keys, MAX_GLYPHS, check_name, add_glyph, glyph_at },
	{ "button", button_keys, MAX_BUTTONS, check_name, add_button, button_at },
	{ .name = "web", .keys = web_keys },
	{ .name = "lcdproc", .keys = lcdproc_keys },
	{ 0 },
};
