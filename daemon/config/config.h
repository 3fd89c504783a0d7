/* The configuration as a plain struct, checked and with its defaults filled in. It owns all that
 * it points to, and does not change once loaded. Text that was not given is NULL. */
#ifndef LCDMUX_CONFIG_CONFIG_H
#define LCDMUX_CONFIG_CONFIG_H

#include "board/settings.h"
#include "config/mistakes.h"
#include "config/sections/button.h"
#include "config/sections/encoder.h"
#include "config/sections/homeassistant.h"
#include "config/sections/lcdproc.h"
#include "config/sections/mqtt.h"
#include "config/sections/server.h"
#include "config/sections/web.h"
#include "display/settings.h"

struct config {
	struct panel_settings panel;
	struct board_settings board;
	double max_fps;
	struct server_settings server;
	struct mqtt_settings mqtt;
	struct homeassistant_settings homeassistant;
	struct web_settings web;
	struct lcdproc_settings lcdproc;
	struct button_settings *buttons;
	size_t button_count;
	struct encoder_settings *encoders;
	size_t encoder_count;
	bool is_reload; /* false at the start, and when only the saved pages have changed */

	/* What board.display.charset and board.scope borrow. */
	struct named_glyph *glyphs;
	const char **source_names;
};

struct config_text {
	const char *path; /* for mistakes, and as the start of relative paths */
	const char *bytes;
	size_t length;
};

/* Both return a configuration for config_free(), or NULL having added to mistakes. instance is
 * NULL for the machine's first panel. They read the files that keys name, and touch no device. */
struct config *config_parse(const struct config_text *texts, size_t count, const char *instance,
			    struct mistakes *mistakes);

/* The same, but each file that a key names is read only if the object named_files lacks it, and is
 * then added. So texts that were accepted once do not come to depend on the disk again. */
struct config *config_parse_again(const struct config_text *texts, size_t count,
				  const char *instance, json_t *named_files,
				  struct mistakes *mistakes);

/* Reads path and conf.d beside it. A NULL path means the instance's usual one; only the first
 * panel's may be absent. */
struct config *config_load(const char *path, const char *instance, struct mistakes *mistakes);

/* A constant line about an [mqtt] section that is allowed but suspect, or NULL. */
const char *config_mqtt_hint(const struct config *config);

/* Accepts NULL. */
void config_free(struct config *config);

/* Appends every section and key, as a commented configuration file. */
void config_help(struct strbuf *out);

#endif
