/* Draws the menu, message or screen that shows, and finds when the frame next changes. */
#include "board/internal.h"
#include "proto/base/alloc.h"
#include "render/message.h"

#define HALF_A_BLINK (SECOND / 2)

/* A frame that is being drawn. evaluation.next_change collects every deadline. */
struct drawing {
	struct evaluation evaluation;
	struct capabilities display; /* in the font of the canvas, if that is not its own */
	struct canvas canvas;
	struct external_extras extras;
	const struct options *options; /* of what is showing */
	msec shown_at;
};

struct evaluation board_evaluation(const struct board *board, struct instant now)
{
	return (struct evaluation){ .env = store_environment(board->store),
				    .charset = &board->settings->display.charset,
				    .display = &board->settings->display,
				    .decimal_comma = board->settings->decimal_comma,
				    .vocabulary = board->settings->vocabulary,
				    .now = now,
				    .next_change = NEVER };
}

/* Starts the canvas again. */
static void use_display(struct drawing *drawing, struct capabilities display)
{
	drawing->display = display;
	canvas_init(&drawing->canvas, &drawing->display);
}

static void wake_at(struct drawing *drawing, msec deadline)
{
	drawing->evaluation.next_change = earliest(drawing->evaluation.next_change, deadline);
}

static void bring_into_view(struct board *board, const struct screen *screen, msec now)
{
	const struct screen *before = board->in_view;

	if (screen == before || board->is_dry_run)
		return;
	board->in_view = screen;
	if (before)
		screen_cache_drop_rows(before->cache);
	if (before && before->origin == ORIGIN_EXTERNAL)
		before->external.shown(before->external.owner, false, now);
	if (screen && screen->origin == ORIGIN_EXTERNAL)
		screen->external.shown(screen->external.owner, true, now);
}

static struct message_view view_of_message(const struct board *board)
{
	const struct message *message = board->messages.showing;
	bool has_bar = option_in(message->options.given, OPTION_BAR);

	return (struct message_view){ message->text, has_bar ? message->options.bar / 100 : NO_BAR,
				      board->settings->message_font };
}

int board_message_parts(const struct board *board)
{
	struct message_view view = view_of_message(board);
	struct capabilities display = message_display(&board->settings->display, view);

	return message_part_count(&display, view);
}

static void draw_message(struct board *board, struct drawing *drawing)
{
	struct messages *messages = &board->messages;
	struct message_view view = view_of_message(board);
	msec now = drawing->evaluation.now.mono;

	bring_into_view(board, NULL, now);
	if (!messages->showing->seen)
		light_note_message(&board->light, now);
	messages_note_drawn(messages, now);
	use_display(drawing, message_display(&board->settings->display, view));
	message_draw(&drawing->canvas, view, messages->part);
	wake_at(drawing, messages_deadline(messages, message_part_count(&drawing->display, view)));
	drawing->options = &messages->showing->options;
	drawing->shown_at = messages->part_started;
}

static void draw_menu(struct board *board, struct drawing *drawing)
{
	static const struct options plain;

	bring_into_view(board, NULL, drawing->evaluation.now.mono);
	drawing->extras.cursor = menus_draw(&board->menus, board->settings->scroll_step,
					    &drawing->evaluation, &drawing->canvas);
	/* A cursor belongs to the cells of the display's own font. */
	if (drawing->extras.cursor.style == CURSOR_OFF && canvas_needs_scripts(&drawing->canvas)) {
		use_display(drawing, display_in_font(&board->settings->display, FONT_LARGE));
		drawing->evaluation.charset = &drawing->display.charset;
		menus_draw(&board->menus, board->settings->scroll_step, &drawing->evaluation,
			   &drawing->canvas);
	}
	drawing->options = &plain;
}

/* With pixels, the rows decide the font and the parts. Returns the rows to draw: those of a page of
 * items suit only one font, so while that may not grow, they are rendered anew into *smaller. */
static const struct rows *lay_out(struct board *board, const struct rows *rows,
				  struct rows *smaller, struct drawing *drawing)
{
	const struct capabilities *own = &board->settings->display;
	struct rotation *rotation = &board->rotation;
	enum font wanted = screen_font(rotation->current, own);
	struct capabilities display = page_display(own, wanted, FONT_HUGE, rows);
	msec now = drawing->evaluation.now.mono, grows_at;

	if (wanted == FONT_AUTO) {
		enum font limit = rotation_limit_font(rotation, display.font, now, &grows_at);

		wake_at(drawing, grows_at);
		if (limit < display.font && rows->has_font) {
			screen_render_in(limit, rotation->current, &drawing->evaluation, smaller);
			rows = smaller;
			wanted = limit;
		}
		if (limit < display.font)
			display = page_display(own, wanted, limit, rows);
	} else {
		rotation->font_limit = FONT_HUGE;
	}
	use_display(drawing, display);
	rotation_set_part_count(rotation, page_part_count(&display, rows), now);
	rotation_note_drawn(rotation, now);
	return rows;
}

static void draw_part(struct board *board, const struct screen *screen, struct drawing *drawing)
{
	struct rotation *rotation = &board->rotation;
	struct row_motion motion = { .cut = screen->options.cut,
				     .step = board->settings->scroll_step,
				     .now = drawing->evaluation.now.mono };
	struct rows cached =
		screen_cached_rows(screen, rotation->part, board->store, &drawing->evaluation);
	bool has_all_rows = board->settings->display.width;
	AUTO(rows) smaller = { 0 };
	const struct rows *rows =
		has_all_rows ? lay_out(board, &cached, &smaller, drawing) : &cached;

	page_draw(&drawing->canvas, rows, has_all_rows ? rotation->part : 0, motion,
		  rotation->scrolls);
	if (screen != board->in_view) /* in a dry run */
		screen_cache_drop_rows(screen->cache);
}

static void draw_screen(struct board *board, struct drawing *drawing)
{
	struct rotation *rotation = &board->rotation;
	const struct screen *screen = rotation->current;
	msec now = drawing->evaluation.now.mono;

	rotation_note_drawn(rotation, now);
	bring_into_view(board, screen, now);
	if (screen->origin == ORIGIN_EXTERNAL)
		wake_at(drawing, screen->external.paint(screen->external.owner, &drawing->canvas,
							now, &drawing->extras));
	else if (!board->skips_rows)
		draw_part(board, screen, drawing);
	if (drawing->evaluation.over_budget)
		board_note_overrun(board, screen);
	wake_at(drawing, rotation_deadline(rotation));
	wake_at(drawing, rotation_next_count(rotation, now));
	for (int row = 0; row < FRAME_MAX_ROWS; row++)
		wake_at(drawing, scroll_deadline(&rotation->scrolls[row]));
	drawing->options = &screen->options;
	drawing->shown_at = rotation->part_started;
}

static struct light_inputs light_inputs(const struct board *board, const struct drawing *drawing)
{
	const struct message *message = board->messages.showing;

	return (struct light_inputs){
		.alert = board_has_alert(board),
		.message = menus_cover(&board->menus) || (message && !message_is_forever(message)),
		.requested = drawing->extras.light,
	};
}

static bool in_dark_half_of_blink(struct drawing *drawing)
{
	msec halves = (drawing->evaluation.now.mono - drawing->shown_at) / HALF_A_BLINK;

	wake_at(drawing, drawing->shown_at + (halves + 1) * HALF_A_BLINK);
	return halves % 2;
}

static uint32_t color_of(const struct board *board, const struct options *showing, bool alert)
{
	if (option_in(showing->given, OPTION_COLOR))
		return showing->color;
	return alert ? board->settings->alert_color : board_usual_color(board);
}

static void finish(struct board *board, struct drawing *drawing, struct frame *out)
{
	const struct board_settings *settings = board->settings;
	struct light_inputs inputs = light_inputs(board, drawing);
	struct lighting lighting = light_decide(&board->light, inputs, &drawing->evaluation);

	lighting.backlight |= !settings->display.can_switch_light;
	board->lighting = lighting;

	bool blinks = lighting.display_on && drawing->options->blink;
	bool light_blinks = blinks && settings->display.can_switch_light &&
			    (lighting.backlight || board->light.mode == SETTING_AUTO);

	if (light_blinks) {
		lighting.backlight = !in_dark_half_of_blink(drawing);
	} else if (!lighting.display_on || (blinks && in_dark_half_of_blink(drawing))) {
		canvas_clear(&drawing->canvas);
		drawing->extras.cursor = (struct cursor){ CURSOR_OFF, 0, 0 };
	}
	canvas_to_frame(&drawing->canvas, out);
	out->light = lighting.backlight;
	out->power = lighting.display_on;
	out->brightness = lighting.brightness;
	out->color = color_of(board, drawing->options, inputs.alert);
	frame_set_cursor(out, drawing->extras.cursor);
	wake_at(drawing,
		saver_apply(&board->saver, settings->saver,
			    lighting.display_on && !board->rotation.covered && !inputs.alert,
			    drawing->evaluation.now.mono, out));
}

msec board_draw(struct board *board, struct instant now, struct frame *out)
{
	struct drawing drawing;

	drawing.evaluation = board_evaluation(board, now);
	drawing.extras = (struct external_extras){ .light = SETTING_AUTO };
	canvas_init(&drawing.canvas, &board->settings->display);
	if (menus_cover(&board->menus))
		draw_menu(board, &drawing);
	else if (board->messages.showing)
		draw_message(board, &drawing);
	else
		draw_screen(board, &drawing);
	finish(board, &drawing, out);
	return drawing.evaluation.next_change;
}

int board_draw_part(const struct board *board, const struct screen *screen, const struct rows *all,
		    int part, struct frame *out)
{
	const struct capabilities *own = &board->settings->display;
	struct capabilities display = page_display(own, screen_font(screen, own), FONT_HUGE, all);
	struct rows rows = screen_part_of(all, part, own);
	struct canvas canvas;

	canvas_init(&canvas, &display);
	page_draw(&canvas, &rows, own->width ? part : 0,
		  (struct row_motion){ .cut = screen->options.cut }, NULL);
	canvas_to_frame(&canvas, out);
	return own->width ? page_part_count(&display, all)
			  : screen_part_count((int)all->count, own->rows);
}

void board_draw_goodbye(const struct board *board, struct frame *out)
{
	const struct board_settings *settings = board->settings;
	const char *text = settings->goodbye ? settings->goodbye : "";
	struct message_view view = { text, NO_BAR, settings->message_font };
	struct capabilities display = message_display(&settings->display, view);
	struct canvas canvas;

	canvas_init(&canvas, &display);
	message_draw(&canvas, view, 0);
	canvas_to_frame(&canvas, out);
	out->light = *text && board->lighting.backlight;
	out->brightness = board->lighting.brightness;
	out->color = board_usual_color(board);
}
