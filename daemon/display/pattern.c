#include "display/pattern.h"

#include <stdlib.h>
#include <unistd.h>

#include "display/driver.h"
#include "display/lock.h"
#include "display/refresher.h"
#include "proto/base/alloc.h"

void pattern_draw(const struct panel_settings *settings, struct frame *out)
{
	settings->model->driver->draw_pattern(settings, out);
}

void pattern_explain(const struct panel_settings *settings, struct strbuf *out)
{
	struct frame pattern;

	pattern_draw(settings, &pattern);
	strbuf_puts(out, "The panel should show:\n");
	for (int row = 0; row < pattern.rows; row++) {
		strbuf_putc(out, '|');
		frame_row_text(&pattern, row, out);
		strbuf_puts(out, "|\n");
	}
	settings->model->driver->explain_pattern(settings, out);
}

struct shown_pattern {
	int lock;
	struct refresher *refresher;
};

struct shown_pattern *pattern_show(const struct panel_settings *settings, struct error *error)
{
	int lock = panel_lock(settings, error);
	struct frame pattern;

	if (lock < 0)
		return NULL;

	struct shown_pattern *shown = xcalloc(1, sizeof *shown);

	*shown = (struct shown_pattern){ lock, refresher_new(settings) };
	pattern_draw(settings, &pattern);
	refresher_take_frame(shown->refresher, &pattern, true);
	refresher_run(shown->refresher, 0);
	if (!refresher_health(shown->refresher)->faulty)
		return shown;
	*error = refresher_health(shown->refresher)->fault;
	pattern_release(shown);
	return NULL;
}

void pattern_release(struct shown_pattern *shown)
{
	if (!shown)
		return;
	refresher_free(shown->refresher);
	close(shown->lock);
	free(shown);
}
