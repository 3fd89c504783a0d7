#include "display/pattern.h"

#include <unistd.h>

#include "display/driver.h"
#include "display/panel.h"
#include "display/refresher.h"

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

bool pattern_show(const struct panel_settings *settings, struct error *error)
{
	int lock = panel_lock(settings, error);
	struct frame pattern;

	if (lock < 0)
		return false;
	struct refresher *refresher = refresher_new(settings);

	pattern_draw(settings, &pattern);
	refresher_take_frame(refresher, &pattern, true);
	refresher_run(refresher, 0);
	bool shown = !refresher_health(refresher)->faulty;

	*error = refresher_health(refresher)->fault;
	refresher_free(refresher);
	close(lock);
	return shown;
}
