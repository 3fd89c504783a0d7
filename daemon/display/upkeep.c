#include "display/upkeep.h"

#include <stdlib.h>

#include "display/lamp.h"
#include "display/panel.h"
#include "proto/base/alloc.h"

#define FIRST_RETRY ((msec)100)
#define SLOWEST_RETRY (2 * SECOND)

/* When a device is written without a new frame: to heal it, or to try again after a fault. */
struct rewrite {
	msec due;
	msec retry_delay;
};

struct upkeep {
	struct panel_settings settings;
	struct panel *panel;
	struct panel_health health;
	struct frame frame;
	bool frame_is_new, frame_is_last;
	bool painted;	  /* the last attempt succeeded */
	struct glow glow; /* as last asked of the lamp */
	struct rewrite glass, lamp;
	msec keys_due;
};

struct upkeep *upkeep_new(const struct panel_settings *settings)
{
	struct upkeep *upkeep = xcalloc(1, sizeof(*upkeep));

	upkeep->settings = *settings;
	upkeep->panel = panel_new(settings);
	upkeep->glass = upkeep->lamp = (struct rewrite){ NEVER, FIRST_RETRY };
	upkeep->keys_due = NEVER;
	return upkeep;
}

void upkeep_take_frame(struct upkeep *upkeep, const struct frame *frame, bool is_last)
{
	upkeep->frame = *frame;
	upkeep->frame_is_new = true;
	upkeep->frame_is_last = is_last;
}

/* Counted from the start of the attempt, so that a call that hung does not add to the delay. */
static void retry_later(struct rewrite *rewrite, msec now)
{
	rewrite->due = now + rewrite->retry_delay;
	rewrite->retry_delay = earliest(2 * rewrite->retry_delay, SLOWEST_RETRY);
}

static bool paint(struct upkeep *upkeep, msec now)
{
	bool from_scratch = !upkeep->painted;
	bool healing = !from_scratch && !upkeep->frame_is_last && now >= upkeep->glass.due;
	struct error *fault = &upkeep->health.fault;

	if (!healing && !from_scratch)
		return !upkeep->frame_is_new || panel_show(upkeep->panel, &upkeep->frame, fault);
	if (!(healing ? panel_heal : panel_show)(upkeep->panel, &upkeep->frame, fault))
		return false;
	if (panel_is_healing(upkeep->panel))
		return true; /* the next step is due at once */
	upkeep->health.heals += healing;
	upkeep->glass.due = after(now, upkeep->settings.heal);
	/* Whatever upsets the display can upset its light too. */
	upkeep->lamp.due = now;
	if (from_scratch && upkeep->settings.reads_keys)
		upkeep->keys_due = now;
	return true;
}

static bool poll_keys(struct upkeep *upkeep, msec now)
{
	if (now < upkeep->keys_due)
		return true;
	upkeep->keys_due = now + KEY_POLL_PERIOD;
	return panel_read_keys(upkeep->panel, &upkeep->frame, &upkeep->health.keys,
			       &upkeep->health.fault);
}

static void light_lamp(struct upkeep *upkeep, msec now)
{
	struct panel_health *health = &upkeep->health;
	struct glow glow = lamp_glow_of(&upkeep->frame);

	if (now < upkeep->lamp.due && glow.brightness == upkeep->glow.brightness &&
	    glow.color == upkeep->glow.color)
		return;
	upkeep->glow = glow;
	health->lamp_faulty = !lamp_drive(&upkeep->settings, glow, &health->lamp_fault);
	if (health->lamp_faulty)
		retry_later(&upkeep->lamp, now);
	else
		upkeep->lamp = (struct rewrite){ NEVER, FIRST_RETRY };
}

msec upkeep_run(struct upkeep *upkeep, msec now)
{
	struct panel_health *health = &upkeep->health;
	bool ok = paint(upkeep, now) && poll_keys(upkeep, now);

	upkeep->frame_is_new = false;
	upkeep->painted = ok;
	health->faults += !ok && !health->faulty;
	health->faulty = !ok;
	health->bytes = panel_bytes_sent(upkeep->panel);
	if (!ok) {
		health->keys = 0;
		retry_later(&upkeep->glass, now);
		return upkeep->glass.due;
	}
	upkeep->glass.retry_delay = FIRST_RETRY;
	light_lamp(upkeep, now);
	return earliest(upkeep->glass.due, earliest(upkeep->lamp.due, upkeep->keys_due));
}

const struct panel_health *upkeep_health(const struct upkeep *upkeep)
{
	return &upkeep->health;
}

void upkeep_free(struct upkeep *upkeep)
{
	if (upkeep)
		panel_free(upkeep->panel);
	free(upkeep);
}
