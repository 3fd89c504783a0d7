#include "display/panel.h"

#include <stdlib.h>

#include "display/bus.h"
#include "proto/base/alloc.h"

struct panel {
	struct panel_settings settings;
	struct bus *bus; /* the shadow holds while this is open */
	struct shadow shadow;
	struct script script;
	uint64_t bytes;
};

struct panel *panel_new(const struct panel_settings *settings)
{
	struct panel *panel = xcalloc(1, sizeof(*panel));

	panel->settings = *settings;
	return panel;
}

static void plan_everything(struct panel *panel, const struct frame *frame)
{
	script_start(&panel->script, &panel->settings);
	diff_start(&panel->shadow, panel->bus->costs, frame, &panel->script);
}

static bool play(struct panel *panel, const struct frame *frame, struct error *error)
{
	struct bus *bus = panel->bus;
	uint64_t bytes_before = bus->bytes;
	enum bus_result result;

	/* This ends, because a bus that adapts only ever asks less of its adapter. */
	while ((result = bus->play(bus, &panel->script, error)) == BUS_ADAPTED)
		plan_everything(panel, frame);
	panel->bytes += bus->bytes - bytes_before;
	if (result == BUS_DONE)
		return true;
	bus_close(bus);
	panel->bus = NULL;
	return false;
}

bool panel_show(struct panel *panel, const struct frame *frame, struct error *error)
{
	if (panel->bus) {
		script_start(&panel->script, &panel->settings);
		diff_update(&panel->shadow, frame, &panel->script);
	} else {
		panel->bus = bus_open(&panel->settings, error);
		if (!panel->bus)
			return false;
		plan_everything(panel, frame);
	}
	return play(panel, frame, error);
}

bool panel_heal(struct panel *panel, const struct frame *frame, struct error *error)
{
	if (!panel_show(panel, frame, error))
		return false;
	script_start(&panel->script, &panel->settings);
	diff_heal(&panel->shadow, &panel->script);
	return play(panel, frame, error);
}

uint64_t panel_bytes_sent(const struct panel *panel)
{
	return panel->bytes;
}

void panel_free(struct panel *panel)
{
	if (panel)
		bus_close(panel->bus);
	free(panel);
}
