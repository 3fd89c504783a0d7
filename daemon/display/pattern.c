#include "display/pattern.h"

#include "display/driver.h"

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
