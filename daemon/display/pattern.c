#include "display/pattern.h"

#include <unistd.h>

#include "display/claim.h"
#include "display/driver.h"
#include "display/upkeep.h"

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
	int claim = claim_panel(settings, error);
	struct frame pattern;

	if (claim < 0)
		return false;
	struct upkeep *upkeep = upkeep_new(settings);

	pattern_draw(settings, &pattern);
	upkeep_take_frame(upkeep, &pattern, true);
	upkeep_run(upkeep, 0);
	bool shown = !upkeep_health(upkeep)->faulty;

	*error = upkeep_health(upkeep)->fault;
	upkeep_free(upkeep);
	close(claim);
	return shown;
}
