#include "display/panel.h"

#include <stdlib.h>

#include "display/driver.h"
#include "proto/base/alloc.h"

struct panel {
	struct panel_settings settings;
	const struct driver *driver;
	struct display *display; /* NULL until it is open, and after a failure */
	int heal_step;		 /* the next; 0 between heals */
	uint64_t bytes_before;	 /* sent before it was last opened */
};

struct panel *panel_new(const struct panel_settings *settings)
{
	struct panel *panel = xcalloc(1, sizeof(*panel));

	panel->settings = *settings;
	panel->driver = settings->model->driver;
	return panel;
}

static void close_display(struct panel *panel)
{
	panel->bytes_before = panel_bytes_sent(panel);
	if (panel->display)
		panel->driver->close(panel->display);
	panel->display = NULL;
	panel->heal_step = 0;
}

static bool conclude(struct panel *panel, enum transfer_result result, const struct frame *frame,
		     struct error *error)
{
	/* This ends, because a stream that adapts only ever asks less of its adapter. */
	while (result == TRANSFER_ADAPTED)
		result = panel->driver->start(panel->display, frame, error);
	if (result == TRANSFER_FAILED)
		close_display(panel);
	return result == TRANSFER_DONE;
}

bool panel_show(struct panel *panel, const struct frame *frame, struct error *error)
{
	const struct driver *driver = panel->driver;

	if (panel->display)
		return conclude(panel, driver->show(panel->display, frame, error), frame, error);
	panel->display = driver->open(&panel->settings, error);
	return panel->display &&
	       conclude(panel, driver->start(panel->display, frame, error), frame, error);
}

bool panel_heal(struct panel *panel, const struct frame *frame, struct error *error)
{
	if (!panel_show(panel, frame, error))
		return false;
	int step = panel->heal_step;

	panel->heal_step = (step + 1) % panel->display->heal_steps;
	return conclude(panel, panel->driver->heal(panel->display, step, error), frame, error);
}

bool panel_is_healing(const struct panel *panel)
{
	return panel->heal_step > 0;
}

bool panel_read_keys(struct panel *panel, const struct frame *frame, unsigned *keys,
		     struct error *error)
{
	return conclude(panel, panel->driver->read_keys(panel->display, keys, error), frame, error);
}

uint64_t panel_bytes_sent(const struct panel *panel)
{
	return panel->bytes_before + (panel->display ? panel->display->bytes : 0);
}

void panel_free(struct panel *panel)
{
	if (panel)
		close_display(panel);
	free(panel);
}
