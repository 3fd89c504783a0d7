/* How each kind of value is read. Above each stands the type of the field that it fills. */
#ifndef LCDMUX_CONFIG_VALUES_H
#define LCDMUX_CONFIG_VALUES_H

#include "config/keys.h"

typedef bool assigner(const struct assignment *assignment);

/* char * */
assigner assign_text, assign_shown_text, assign_row, assign_condition, assign_command, assign_path,
	assign_readable_path, assign_secret_file, assign_host, assign_topic, assign_filter;
/* bool */
assigner assign_switch;
/* msec */
assigner assign_duration, assign_period, assign_keepalive;
/* int, double, double, enum rom */
assigner assign_port, assign_fps, assign_slowdown, assign_rom;
/* enum priority */
assigner assign_foreground;
/* struct panel_settings */
assigner assign_model, assign_size, assign_interface, assign_address, assign_bus_speed, assign_pins;
/* char[DEVICE_PATH_SIZE] */
assigner assign_device;
/* struct listen_settings */
assigner assign_listen, assign_web_listen, assign_lcdproc_listen;
/* struct networks, struct strings, struct strings */
assigner assign_networks, assign_topics, assign_host_names;
/* struct template *, struct options, struct glyph, struct button_pin */
assigner assign_match, assign_screen_option, assign_pixels, assign_button_pin;

/* Whether other topics can be built on this one, which is not empty. */
bool check_topic(const char *topic, struct error *error);

void strings_free(struct strings *strings);

#endif
