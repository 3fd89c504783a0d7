#include <stdlib.h>

#include "display/light_device.h"
#include "display/panel.h"
#include "display/refresher.h"
#include "proto/base/alloc.h"

#define FIRST_RETRY ((msec)100)
#define SLOWEST_RETRY (2 * SECOND)

/* When a device is written without a new frame: to heal it, or to try again after a fault. */
struct repaint {
	msec due;
	msec retry_delay;
};

struct refresher {
	struct panel_settings settings;
	struct panel *panel;
	struct panel_health health;
	struct frame frame;
	bool frame_is_new, frame_is_last;
	bool painted;		  /* the last attempt to paint succeeded */
	struct light_level level; /* as last sent to the light device */
	struct repaint glass, light;
	msec keys_due;
};

struct refresher *refresher_new(const struct panel_settings *settings)
{
	struct refresher *refresher = xcalloc(1, sizeof(*refresher));

	refresher->settings = *settings;
	refresher->panel = panel_new(settings);
	refresher->glass = refresher->light = (struct repaint){ NEVER, FIRST_RETRY };
	refresher->keys_due = NEVER;
	return refresher;
}

void refresher_take_frame(struct refresher *refresher, const struct frame *frame, bool is_last)
{
	refresher->frame = *frame;
	refresher->frame_is_new = true;
	refresher->frame_is_last = is_last;
}

/* Counted from the start of the attempt, so that a call that hung does not add to the delay. */
static void retry_later(struct repaint *repaint, msec now)
{
	repaint->due = now + repaint->retry_delay;
	repaint->retry_delay = earliest(2 * repaint->retry_delay, SLOWEST_RETRY);
}

static bool paint(struct refresher *refresher, msec now)
{
	bool from_scratch = !refresher->painted;
	bool healing = !from_scratch && !refresher->frame_is_last && now >= refresher->glass.due;
	struct error *fault = &refresher->health.fault;

	if (!healing && !from_scratch)
		return !refresher->frame_is_new ||
		       panel_show(refresher->panel, &refresher->frame, fault);
	if (!(healing ? panel_heal : panel_show)(refresher->panel, &refresher->frame, fault))
		return false;
	if (panel_is_healing(refresher->panel))
		return true; /* the next step is due at once */
	refresher->health.heals += healing;
	refresher->glass.due = after(now, refresher->settings.heal);
	/* What disturbed the display may have disturbed its light too. */
	refresher->light.due = now;
	if (from_scratch && refresher->settings.reads_keys)
		refresher->keys_due = now;
	return true;
}

static bool poll_keys(struct refresher *refresher, msec now)
{
	if (now < refresher->keys_due)
		return true;
	refresher->keys_due = now + KEY_POLL_PERIOD;
	return panel_read_keys(refresher->panel, &refresher->frame, &refresher->health.keys,
			       &refresher->health.fault);
}

static void update_light(struct refresher *refresher, msec now)
{
	struct panel_health *health = &refresher->health;
	struct light_level level = light_level_of(&refresher->frame);

	if (now < refresher->light.due && level.brightness == refresher->level.brightness &&
	    level.color == refresher->level.color)
		return;
	refresher->level = level;
	health->light_faulty = !light_device_set(&refresher->settings, level, &health->light_fault);
	if (health->light_faulty)
		retry_later(&refresher->light, now);
	else
		refresher->light = (struct repaint){ NEVER, FIRST_RETRY };
}

msec refresher_run(struct refresher *refresher, msec now)
{
	struct panel_health *health = &refresher->health;
	bool ok = paint(refresher, now) && poll_keys(refresher, now);

	refresher->frame_is_new = false;
	refresher->painted = ok;
	health->faults += !ok && !health->faulty;
	health->faulty = !ok;
	health->bytes = panel_bytes_sent(refresher->panel);
	if (!ok) {
		health->keys = 0;
		retry_later(&refresher->glass, now);
		return refresher->glass.due;
	}
	refresher->glass.retry_delay = FIRST_RETRY;
	update_light(refresher, now);
	return earliest(refresher->glass.due, earliest(refresher->light.due, refresher->keys_due));
}

const struct panel_health *refresher_health(const struct refresher *refresher)
{
	return &refresher->health;
}

void refresher_free(struct refresher *refresher)
{
	if (refresher)
		panel_free(refresher->panel);
	free(refresher);
}
