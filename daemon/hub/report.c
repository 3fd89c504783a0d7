#include "hub/report.h"

#include <string.h>

#include "board/menu/menu.h"
#include "host/clock.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "store/status.h"

void report_json(json_t *json, struct strbuf *out)
{
	AUTO_FREE char *text = allocated(
		json_dumps(json, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)));

	strbuf_puts(out, text);
	json_decref(json);
}

static const char *state_of(const struct active_screen *entry, const struct board_status *status)
{
	const struct screen *screen = entry->screen;

	if (screen == status->current)
		return status->message_showing || menus_cover(status->menus) ? "covered"
									     : "showing";
	if (screen->disabled)
		return "off";
	if (!entry->visibility.wanted)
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
	struct board *dry_run = board_dry_run(hub->board, clock_now(), NULL);
	struct board_status status = board_status(dry_run);
	json_t *list = json_array();

	for (size_t i = 0; i < status.active->count; i++) {
		const struct active_screen *entry = &status.active->entries[i];
		const struct screen *screen = entry->screen;
		const struct options *options = &screen->options;

		/* clang-format off */
		json_array_append_new(list, json_pack("{ss ss ss ss sb si so so sb ss? ss* ss* so*}",
			"name", screen->name,
			"priority", priority_names[options->priority],
			"state", state_of(entry, &status),
			"origin", screen_origin_name(screen),
			"held", screen == status.held,
			"rows", entry->visibility.rows,
			"dwell", seconds(options->dwell),
			"ttl", seconds(options->ttl),
			"keep", options->keep,
			"when", screen->when.text,
			"items", screen_items(screen),
			"title", *options->title ? options->title : NULL,
			"graph", options->graph ? seconds(options->graph) : NULL));
		/* clang-format on */
	}
	board_free_dry_run(dry_run);
	return list;
}

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

void report_print_screens(json_t *screens, struct strbuf *reply)
{
	json_t *screen;
	size_t i;

	json_array_foreach(screens, i, screen)
		strbuf_printf(reply, REPLY_DATA "%-16s %-7s %-9s %s%s%s\n", text_of(screen, "name"),
			      text_of(screen, "priority"), text_of(screen, "state"),
			      text_of(screen, "origin"),
			      json_is_true(json_object_get(screen, "held")) ? ", held" : "",
			      json_is_true(json_object_get(screen, "keep")) ? ", kept" : "");
}

void report_text(json_t *object, const char *key, const char *text)
{
	if (text && *text)
		json_object_set_new(object, key, json_string(text));
}

void report_count(json_t *object, const char *key, uint64_t count)
{
	json_object_set_new(object, key, json_integer((json_int_t)count));
}

static json_t *describe_sources(const struct store *store, msec now)
{
	json_t *sources = json_array();

	for (size_t i = 0; store_source_at(store, i); i++) {
		json_t *source = source_status_json(store_source_at(store, i), now);
		AUTO(strbuf) summary = { 0 };

		source_summary(store_source_at(store, i), now, &summary);
		report_text(source, "summary", strbuf_text(&summary));
		json_array_append_new(sources, source);
	}
	return sources;
}

json_t *report_status_json(const struct hub *hub)
{
	struct board *dry_run = board_dry_run(hub->board, clock_now(), NULL);
	struct board_status board = board_status(dry_run);
	json_t *out = json_object();

	report_text(out, "version", LCDMUX_VERSION);
	report_count(out, "uptime", (uint64_t)((clock_mono() - hub->started) / SECOND));
	report_text(out, "reload_problem", hub->failed_reload);
	hub_report_services(hub, out);
	report_text(out, "screen", board.current->name);
	json_object_set_new(out, "held", json_boolean(board.holding));
	report_text(out, "backlight", setting_names[board.backlight]);
	report_text(out, "backlight_mode", setting_names[board.backlight_mode]);
	report_text(out, "power", setting_names[board.power]);
	report_count(out, "brightness", (uint64_t)board.brightness);
	json_object_set_new(out, "color", json_sprintf("#%06x", (unsigned)board.color));
	report_count(out, "screens", board.active->count);
	json_object_set_new(out, "message_showing", json_boolean(board.message_showing));
	json_object_set_new(out, "menu_open", json_boolean(board.menu_open));
	report_count(out, "messages_waiting", board.messages_waiting);
	report_count(out, "messages_dropped", board.messages_dropped);
	report_count(out, "frames", hub->counters.frames);
	report_count(out, "commands", hub->counters.commands);
	report_count(out, "refused", hub->counters.refused);
	json_object_set_new(out, "sources",
			    describe_sources(board_store(hub->board), clock_mono()));
	board_free_dry_run(dry_run);
	return out;
}

static void print_sources(json_t *sources, struct strbuf *reply)
{
	json_t *source;
	size_t i;

	json_array_foreach(sources, i, source)
		strbuf_printf(reply, REPLY_DATA "source %s: %s\n", text_of(source, "name"),
			      text_of(source, "summary"));
}

void report_print_status(json_t *status, struct strbuf *reply)
{
	const char *key;
	json_t *value;

	json_object_foreach(status, key, value) {
		if (strcmp(key, "sources") == 0) {
			print_sources(value, reply);
			continue;
		}
		strbuf_printf(reply, REPLY_DATA "%s: ", key);
		if (json_is_string(value))
			strbuf_puts(reply, json_string_value(value));
		else
			report_json(json_incref(value), reply);
		strbuf_putc(reply, '\n');
	}
}
