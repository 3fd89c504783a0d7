/* Why a screen shows or does not, in words. */
#include <stdlib.h>

#include "board/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

static void add_quoted(const char *label, const char *text, struct strbuf *out)
{
	char *shown = xasprintf("%.200s", text);

	make_printable(shown);
	strbuf_printf(out, "%s: %s", label, shown);
	free(shown);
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
	else if (!visibility->holds)
		add_quoted("`when` is false", screen->when.source ? screen->when.source : "", out);
	else if (!visibility->wanted)
		strbuf_puts(out, "its rows give nothing");
	else
		explain_wait(&dry_run->rotation, screen, out);
	if (!visibility->wanted && screen != dry_run->rotation.current)
		return;
	if (dry_run->menus.depth)
		strbuf_puts(out, ", and is covered by the menu");
	else if (dry_run->messages.showing)
		add_quoted(", and is covered by the message", dry_run->messages.showing->text, out);
}

void board_explain(const struct board *dry_run, const struct screen *screen, struct strbuf *out)
{
	const struct visibility *visibility =
		active_screens_visibility(&dry_run->rotation.active, screen);
	bool in_front = screen == dry_run->rotation.current && !dry_run->rotation.covered;

	strbuf_printf(out, "screen %s is %s", screen->name, in_front ? "showing" : "not showing: ");
	if (!in_front)
		explain_absence(dry_run, screen, visibility, out);
	strbuf_putc(out, '\n');
	if (visibility->rows == MAX_PAGE_ROWS)
		strbuf_printf(out, "only its first %d rows show\n", MAX_PAGE_ROWS);
	if (!dry_run->lighting.display_on)
		strbuf_puts(out, "the power is off; use: power on\n");
	else if (!dry_run->lighting.backlight || dry_run->lighting.brightness == 0)
		strbuf_puts(out, "the light is off\n");
}
