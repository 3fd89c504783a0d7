/* Draws the menu, message or screen that shows, and finds when the frame next changes. */
#include "board/internal.h"
#include "render/message.h"

#define HALF_A_BLINK (SECOND / 2)

/* A frame that is being drawn. evaluation.next_change collects every deadline. */
struct drawing {
	struct evaluation evaluation;
	struct canvas canvas;
	struct external_extras extras;
	const struct options *options; /* of what is showing */
	msec shown_at;
};

struct evaluation board_evaluation(const struct board *board, struct instant now)
{
	return (struct evaluation){ .env = store_environment(board->store),
				    .charset = &board->settings->display.charset,
				    .decimal_comma = board->settings->decimal_comma,
				    .vocabulary = board->settings->vocabulary,
				    .now = now,
				    .next_change = NEVER };
}

static void start_drawing(struct drawing *drawing, const struct board *board, struct instant now)
{
	drawing->evaluation = board_evaluation(board, now);
	drawing->extras = (struct external_extras){ .light = SETTING_AUTO };
	canvas_init(&drawing->canvas, &board->settings->display);
}

static void wake_at(struct drawing *drawing, msec deadline)
{
	drawing->evaluation.next_change = earliest(drawing->evaluation.next_change, deadline);
}

static void wipe(struct drawing *drawing)
{
	canvas_clear(&drawing->canvas);
	drawing->extras.cursor = (struct cursor){ CURSOR_OFF, 0, 0 };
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

int board_draw_message(const struct board *board, struct canvas *canvas)
{
	const struct message *message = board->messages.showing;
	bool has_bar = option_in(message->options.given, OPTION_BAR);

	canvas_init(canvas, &board->settings->display);
	return message_draw(canvas, message->text, has_bar ? message->options.bar / 100 : NO_BAR,
			    board->messages.part);
}

static void draw_message(struct board *board, struct drawing *drawing)
{
	struct messages *messages = &board->messages;
	msec now = drawing->evaluation.now.mono;

	bring_into_view(board, NULL, now);
	if (!messages->showing->seen)
		light_note_message(&board->light, now);
	messages_note_drawn(messages, now);
	wake_at(drawing, messages_deadline(messages, board_draw_message(board, &drawing->canvas)));
	drawing->options = &messages->showing->options;
	drawing->shown_at = messages->part_started;
}

static void draw_menu(struct board *board, struct drawing *drawing)
{
	static const struct options plain;

	bring_into_view(board, NULL, drawing->evaluation.now.mono);
	drawing->extras.cursor = menus_draw(&board->menus, board->settings->scroll_step,
					    &drawing->evaluation, &drawing->canvas);
	drawing->options = &plain;
}

/* scrolls has an entry for each row, or is NULL to show the start of every row. */
static void draw_rows(const struct rows *rows, struct row_motion motion, struct scroll *scrolls,
		      struct canvas *canvas)
{
	for (int row = canvas->rows - 1; row >= 0; row--) {
		motion.scroll = scrolls ? &scrolls[row] : NULL;
		row_draw(canvas, row, &rows->items[row], motion);
	}
}

static void draw_part(struct board *board, const struct screen *screen, struct drawing *drawing)
{
	struct rotation *rotation = &board->rotation;
	struct row_motion motion = { .cut = screen->options.cut,
				     .step = board->settings->scroll_step,
				     .now = drawing->evaluation.now.mono };

	draw_rows(screen_cached_rows(screen, rotation->part, drawing->canvas.rows, board->store,
				     &drawing->evaluation),
		  motion, rotation->scrolls, &drawing->canvas);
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
	else
		draw_part(board, screen, drawing);
	if (drawing->evaluation.over_budget)
		board_note_overrun(board, screen);
	wake_at(drawing, rotation_deadline(rotation));
	for (int row = 0; row < rotation->panel_rows; row++)
		wake_at(drawing, scroll_deadline(&rotation->scrolls[row]));
	drawing->options = &screen->options;
	drawing->shown_at = rotation->part_started;
}

static struct light_inputs light_inputs(const struct board *board, const struct drawing *drawing)
{
	const struct message *message = board->messages.showing;

	return (struct light_inputs){
		.alert = board_has_alert(board),
		.message = board->menus.depth || (message && !message_is_forever(message)),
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

	if (light_blinks)
		lighting.backlight = !in_dark_half_of_blink(drawing);
	else if (!lighting.display_on || (blinks && in_dark_half_of_blink(drawing)))
		wipe(drawing);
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

	start_drawing(&drawing, board, now);
	if (board->menus.depth)
		draw_menu(board, &drawing);
	else if (board->messages.showing)
		draw_message(board, &drawing);
	else
		draw_screen(board, &drawing);
	finish(board, &drawing, out);
	return drawing.evaluation.next_change;
}

void board_draw_part(const struct board *board, const struct screen *screen, int part,
		     struct evaluation *evaluation, struct frame *out)
{
	struct row_motion motion = { .cut = screen->options.cut, .now = evaluation->now.mono };
	struct canvas canvas;
	struct rows rows;

	canvas_init(&canvas, &board->settings->display);
	screen_render(screen, part, canvas.rows, evaluation, &rows);
	draw_rows(&rows, motion, NULL, &canvas);
	canvas_to_frame(&canvas, out);
	rows_free(&rows);
}

void board_draw_goodbye(const struct board *board, struct frame *out)
{
	const struct board_settings *settings = board->settings;
	const char *text = settings->goodbye ? settings->goodbye : "";
	struct canvas canvas;

	canvas_init(&canvas, &settings->display);
	message_draw(&canvas, text, NO_BAR, 0);
	canvas_to_frame(&canvas, out);
	out->light = *text && board->lighting.backlight;
	out->brightness = board->lighting.brightness;
	out->color = board_usual_color(board);
}
