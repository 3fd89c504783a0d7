#include "hub/report.h"

#include <stdlib.h>

#include "host/clock.h"
#include "proto/base/alloc.h"

void report_json(json_t *json, struct strbuf *out)
{
	char *text = allocated(
		json_dumps(json, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)));

	strbuf_puts(out, text);
	free(text);
	json_decref(json);
}

static void add_json_line(json_t *json, struct strbuf *reply)
{
	strbuf_puts(reply, REPLY_DATA);
	report_json(json, reply);
	strbuf_putc(reply, '\n');
}

static void add_row_pixels(const struct frame *frame, int row, struct strbuf *out)
{
	static const char hex[] = "0123456789abcdef";

	for (int col = 0; col < frame->cols; col++) {
		struct glyph dots = frame_cell_pixels(frame, row, col);

		for (int y = 0; y < GLYPH_HEIGHT; y++) {
			strbuf_putc(out, hex[dots.rows[y] >> 4]);
			strbuf_putc(out, hex[dots.rows[y] & 0xf]);
		}
	}
}

void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out)
{
	for (int row = 0; row < frame->rows; row++) {
		strbuf_printf(out, "%s|", prefix);
		(as_pixels ? add_row_pixels : frame_row_text)(frame, row, out);
		strbuf_puts(out, "|\n");
	}
}

void report_frame(struct hub *hub, bool as_pixels, struct strbuf *reply)
{
	struct frame frame;

	board_compose(hub->board, clock_now(), &frame);
	report_rows(&frame, REPLY_DATA, as_pixels, reply);
}

static const char *state_of(const struct screen *screen, const struct board_status *status)
{
	if (screen == status->current)
		return status->message_showing ? "covered" : "showing";
	if (!screen->wanted)
		return "inactive";
	return screen->options.priority == PRIORITY_HIDDEN ? "hidden" : "waiting";
}

static json_t *seconds(msec duration)
{
	if (duration == NEVER)
		return json_null();
	return duration % SECOND ? json_real((double)duration / SECOND)
				 : json_integer(duration / SECOND);
}

json_t *report_screens_json(const struct hub *hub)
{
	static const char *const origins[] = { [ORIGIN_PUSHED] = "pushed",
					       [ORIGIN_CONFIGURATION] = "configuration",
					       [ORIGIN_GUEST] = "lcdproc" };
	struct board_status status = board_status(hub->board);
	json_t *list = json_array();
	const struct screen *screen;

	TAILQ_FOREACH(screen, &status.screens->list, link) {
		const struct options *options = &screen->options;

		/* clang-format off */
		json_array_append_new(list, json_pack("{ss ss ss ss sb si so so sb ss?}",
			"name", screen->name,
			"priority", priority_names[options->priority],
			"state", state_of(screen, &status),
			"origin", origins[screen->origin],
			"held", screen == status.held,
			"rows", screen_row_count(screen),
			"dwell", seconds(options->dwell),
			"ttl", seconds(options->ttl),
			"keep", options->keep,
			"when", screen->when.source));
		/* clang-format on */
	}
	return list;
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

void report_screens(struct hub *hub, bool as_json, struct strbuf *reply)
{
	board_catch_up(hub->board, clock_now());

	json_t *list = report_screens_json(hub), *screen;
	size_t i;

	if (as_json) {
		add_json_line(list, reply);
		return;
	}
	json_array_foreach(list, i, screen)
		strbuf_printf(reply, REPLY_DATA "%-16s %-7s %-9s %s%s%s\n", text_of(screen, "name"),
			      text_of(screen, "priority"), text_of(screen, "state"),
			      text_of(screen, "origin"),
			      json_is_true(json_object_get(screen, "held")) ? ", held" : "",
			      json_is_true(json_object_get(screen, "keep")) ? ", kept" : "");
	json_decref(list);
}

/* Leaves the key out if text is NULL or empty. */
static void set_text(json_t *object, const char *key, const char *text)
{
	if (text && *text)
		json_object_set_new(object, key, json_string(text));
}

static void set_count(json_t *object, const char *key, uint64_t count)
{
	json_object_set_new(object, key, json_integer((json_int_t)count));
}

static void describe_panel(const struct hub *hub, json_t *out)
{
	const struct panel_settings *panel = &hub->config->panel;
	struct panel_health health =
		hub->writer ? writer_health(hub->writer) : (struct panel_health){ 0 };

	set_text(out, "panel", health.faulty ? "fault" : "ok");
	set_text(out, "panel_problem", health.faulty ? health.fault.text : NULL);
	set_text(out, "model", panel->module ? panel->module->name : NULL);
	set_text(out, "interface", panel_interface_name(panel->interface));
	set_text(out, "device", panel->device);
	json_object_set_new(out, "size", json_sprintf("%dx%d", panel->cols, panel->rows));
	set_count(out, "panel_faults", health.faults);
	set_count(out, "panel_heals", health.heals);
	set_count(out, "panel_bytes", health.bytes);
}

static void describe_broker(const struct hub *hub, json_t *out)
{
	const struct mqtt_settings *mqtt = &hub->config->mqtt;
	const struct broker_health *health = &hub->broker;

	if (!mqtt->host) {
		set_text(out, "mqtt", "off");
		return;
	}
	set_text(out, "mqtt", health->connected ? "connected" : "offline");
	set_text(out, "mqtt_problem", health->connected ? NULL : health->problem.text);
	set_text(out, "mqtt_protocol", health->connected ? health->protocol : NULL);
	json_object_set_new(out, "mqtt_broker", json_sprintf("%s:%d", mqtt->host, mqtt->port));
	set_text(out, "mqtt_base", mqtt->base);
	set_count(out, "mqtt_connects", hub->counters.broker_connects);
	set_count(out, "mqtt_payloads", hub->counters.payloads);
}

json_t *report_status_json(const struct hub *hub)
{
	struct board_status board = board_status(hub->board);
	json_t *out = json_object();

	set_text(out, "version", LCDMUX_VERSION);
	set_count(out, "uptime", (uint64_t)((clock_mono() - hub->started) / SECOND));
	describe_panel(hub, out);
	describe_broker(hub, out);
	set_text(out, "screen", board.current ? board.current->name : hub->screen);
	json_object_set_new(out, "held", json_boolean(board.holding));
	set_text(out, "backlight", setting_names[board.backlight]);
	set_text(out, "backlight_mode", setting_names[board.backlight_mode]);
	set_text(out, "power", setting_names[board.power]);
	set_count(out, "screens", board.screens->count);
	json_object_set_new(out, "message_showing", json_boolean(board.message_showing));
	set_count(out, "messages_waiting", board.messages_waiting);
	set_count(out, "messages_dropped", board.messages_dropped);
	set_count(out, "frames", hub->counters.frames);
	set_count(out, "connections", hub->counters.connections);
	set_count(out, "commands", hub->counters.commands);
	set_count(out, "refused", hub->counters.refused);
	return out;
}

void report_status(struct hub *hub, bool as_json, struct strbuf *reply)
{
	board_catch_up(hub->board, clock_now());

	json_t *status = report_status_json(hub), *value;
	const char *key;

	if (as_json) {
		add_json_line(status, reply);
		return;
	}
	json_object_foreach(status, key, value) {
		strbuf_printf(reply, REPLY_DATA "%s: ", key);
		if (json_is_string(value))
			strbuf_puts(reply, json_string_value(value));
		else
			report_json(json_incref(value), reply);
		strbuf_putc(reply, '\n');
	}
	json_decref(status);
}
