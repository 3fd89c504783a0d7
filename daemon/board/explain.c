/* Why a screen shows or does not, in words. */
#include "board/explain.h"

#include "board/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

static void add_quoted(const char *label, const char *text, struct strbuf *out)
{
	AUTO_FREE char *shown = xasprintf("%.200s", text);

	make_printable(shown);
	strbuf_printf(out, "%s: %s", label, shown);
}

static void explain_wait(const struct rotation *rotation, const struct screen *screen,
			 struct strbuf *out)
{
	const struct screen *current = rotation->current;

	if (screen->options.priority == PRIORITY_HIDDEN)
		strbuf_printf(out, "it is hidden; call it up with: show %s", screen->name);
	else if (current == rotation->held)
		strbuf_printf(out, "the rotation is held on %s; end that with: resume",
			      current->name);
	else if (current != rotation->shown_once && screen_outranks(current, screen))
		strbuf_printf(out, "it is covered by %s, whose priority is %s", current->name,
			      priority_names[current->options.priority]);
	else
		strbuf_printf(out, "it waits for its turn; %s has it now", current->name);
}

static void explain_absence(const struct board *dry_run, const struct screen *screen,
			    const struct visibility *visibility, struct strbuf *out)
{
	if (screen->disabled)
		strbuf_puts(out, "it has enabled = no");
	else if (screen == dry_run->rotation.current)
		strbuf_puts(out, "it has the turn");
	else if (!visibility->when_is_true && visibility->is_pending)
		add_quoted("`when` is not known yet", screen->when.text, out);
	else if (!visibility->when_is_true)
		add_quoted("`when` is false", screen->when.text ? screen->when.text : "", out);
	else if (!visibility->wanted)
		strbuf_puts(out, screen_items(screen) ? "it has no items at present"
						      : "its rows give nothing");
	else
		explain_wait(&dry_run->rotation, screen, out);
	if (!visibility->wanted && screen != dry_run->rotation.current)
		return;
	if (dry_run->menus.depth)
		strbuf_puts(out, ", and is covered by the menu");
	else if (dry_run->menus.turned)
		strbuf_puts(out, ", and is covered by a knob's value");
	else if (dry_run->messages.showing)
		add_quoted(", and is covered by the message", dry_run->messages.showing->text, out);
}

bool explain_big_type(const struct screen *screen, struct evaluation *evaluation,
		      struct strbuf *out)
{
	AUTO(rows) rows = { 0 };
	size_t before = out->length;

	screen_render_all(screen, evaluation, &rows);

	enum font font = screen_font(screen, evaluation->display);
	struct capabilities display = page_display(evaluation->display, font, FONT_HUGE, &rows);
	size_t lost = page_find_lost_qr(&display, &rows);

	if (lost)
		strbuf_printf(out, "the QR code in row %zu has too little room there; move it up",
			      lost);
	for (size_t i = 0; i < rows.count && out->length == before; i++) {
		size_t number = i + 1;

		if (!row_has_big_type(&rows.items[i]))
			continue;
		if (number % (size_t)display.rows == 0)
			strbuf_printf(
				out,
				"`big` in row %zu loses its lower half, because the panel has "
				"no row below it",
				number);
		else if (number < rows.count &&
			 row_covers(&display, &rows.items[i], &rows.items[i + 1]))
			strbuf_printf(
				out,
				"`big` in row %zu covers row %zu; leave that row empty below it",
				number, number + 1);
	}
	return out->length > before;
}

static void explain_light(const struct board *dry_run, const struct screen *screen,
			  struct strbuf *out)
{
	const struct capabilities *display = &dry_run->settings->display;
	const struct light *light = &dry_run->light;
	struct lighting lighting = dry_run->lighting;

	if (!lighting.display_on)
		strbuf_puts(out, "the power is off; use: power on\n");
	else if (!lighting.backlight || (lighting.brightness == 0 && display->can_dim))
		strbuf_puts(out, "the light is off\n");
	if (!display->can_switch_light && (light->when.text || light->timeout != NEVER))
		strbuf_printf(out, "%s has no effect: " CANNOT_SWITCH_LIGHT "\n",
			      light->when.text ? "backlight_when" : "backlight_timeout");
	if (!display->can_dim && lighting.brightness != FULL_BRIGHTNESS)
		strbuf_printf(out, "brightness %d has no effect: " CANNOT_DIM "\n",
			      lighting.brightness);
	if (!display->has_color && (option_in(screen->options.given, OPTION_COLOR) ||
				    board_usual_color(dry_run) != COLOR_WHITE))
		strbuf_puts(out, "color has no effect: " HAS_NO_COLOR "\n");
}

void board_explain(const struct board *dry_run, const struct screen *screen,
		   struct evaluation *evaluation, struct strbuf *out)
{
	const struct visibility *visibility =
		active_screens_visibility(&dry_run->rotation.active, screen);
	bool in_front = screen == dry_run->rotation.current && !dry_run->rotation.covered;

	strbuf_printf(out, "screen %s is %s", screen->name, in_front ? "showing" : "not showing: ");
	if (!in_front)
		explain_absence(dry_run, screen, visibility, out);
	strbuf_putc(out, '\n');
	if (screen->histories.mistake)
		strbuf_printf(out, "graph: %s\n", screen->histories.mistake);
	if (visibility->rows == MAX_PAGE_ROWS)
		strbuf_printf(out, "only its first %d rows show\n", MAX_PAGE_ROWS);
	if (explain_big_type(screen, evaluation, out))
		strbuf_putc(out, '\n');
	explain_light(dry_run, screen, out);
}
