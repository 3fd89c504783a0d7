#include <stdlib.h>

#include "display/driver.h"
#include "display/light_device.h"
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
	const struct driver *driver;
	struct link link;
	struct display *display; /* NULL until it has been painted, and after a failure */
	int heal_step;		 /* the next; 0 between heals */
	struct panel_health health;
	struct frame frame;
	bool frame_is_new, frame_is_last;
	struct light_level level; /* as last sent to the light device */
	struct repaint glass, light;
	msec keys_due;
};

struct refresher *refresher_new(const struct panel_settings *settings)
{
	struct refresher *refresher = xcalloc(1, sizeof(*refresher));

	refresher->settings = *settings;
	refresher->driver = settings->model->driver;
	link_init(&refresher->link, &refresher->settings, &refresher->health.fault);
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

static void close_display(struct refresher *refresher)
{
	link_close(&refresher->link);
	free(refresher->display);
	refresher->display = NULL;
	refresher->heal_step = 0;
}

/* Takes the result of a call to the driver. If the link has adapted, it paints everything again. */
static bool succeeded(struct refresher *refresher, enum transfer_result result)
{
	/* This loop ends, because each adaptation lowers a limit of the stream. */
	while (result == TRANSFER_ADAPTED)
		result = refresher->driver->start(refresher->display, &refresher->frame);
	return result == TRANSFER_DONE;
}

/* Call once the whole set-up and picture have been sent. */
static void schedule_heal(struct refresher *refresher, msec now)
{
	refresher->glass.due = after(now, refresher->settings.heal);
	/* What disturbed the display may have disturbed its light too. */
	refresher->light.due = now;
}

static bool start(struct refresher *refresher, msec now)
{
	const struct driver *driver = refresher->driver;

	refresher->display = driver->open(&refresher->link);
	if (!refresher->display ||
	    !succeeded(refresher, driver->start(refresher->display, &refresher->frame)))
		return false;
	schedule_heal(refresher, now);
	if (refresher->settings.reads_keys)
		refresher->keys_due = now;
	return true;
}

/* Does one step of a heal. Until the last, the next step stays due at once. */
static bool heal(struct refresher *refresher, msec now)
{
	struct display *display = refresher->display;

	if (!succeeded(refresher, refresher->driver->heal(display, refresher->heal_step)))
		return false;
	refresher->heal_step = (refresher->heal_step + 1) % display->heal_steps;
	if (refresher->heal_step == 0) {
		refresher->health.heals++;
		schedule_heal(refresher, now);
	}
	return true;
}

static bool paint(struct refresher *refresher, msec now)
{
	bool healing = !refresher->frame_is_last && now >= refresher->glass.due;

	if (!refresher->display)
		return start(refresher, now);
	if (!refresher->frame_is_new && !healing)
		return true;
	if (!succeeded(refresher, refresher->driver->show(refresher->display, &refresher->frame)))
		return false;
	return !healing || heal(refresher, now);
}

static bool poll_keys(struct refresher *refresher, msec now)
{
	if (now < refresher->keys_due)
		return true;
	refresher->keys_due = now + KEY_POLL_PERIOD;
	return succeeded(refresher,
			 refresher->driver->read_keys(refresher->display, &refresher->health.keys));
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
	health->faults += !ok && !health->faulty;
	health->faulty = !ok;
	health->bytes = link_bytes_sent(&refresher->link);
	if (!ok) {
		close_display(refresher); /* so that an unplugged adapter can come back */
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
	if (!refresher)
		return;
	if (refresher->display && refresher->driver->stop)
		refresher->driver->stop(refresher->display);
	close_display(refresher);
	free(refresher);
}
