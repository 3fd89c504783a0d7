/* From whose turn it is to a frame, and to the next instant at which that frame changes. */
#include "board/parts.h"
#include "render/message.h"

#define HALF_A_BLINK (SECOND / 2)

/* A frame in the making. evaluation.next_change collects every deadline. */
struct draft {
	struct evaluation evaluation;
	struct canvas canvas;
	struct guest_extras extras;
	const struct options *options; /* of what is showing */
	msec shown_at;
};

struct evaluation board_evaluation(const struct board *board, struct instant now)
{
	return (struct evaluation){ .world = store_world(board->store),
				    .charset = &board->settings->display.charset,
				    .decimal_comma = board->settings->decimal_comma,
				    .now = now,
				    .next_change = NEVER };
}

static void start_draft(struct draft *draft, const struct board *board, struct instant now)
{
	draft->evaluation = board_evaluation(board, now);
	draft->extras = (struct guest_extras){ .light = SETTING_AUTO };
	canvas_init(&draft->canvas, &board->settings->display);
}

static void wake_at(struct draft *draft, msec deadline)
{
	draft->evaluation.next_change = earliest(draft->evaluation.next_change, deadline);
}

static void wipe(struct draft *draft)
{
	canvas_clear(&draft->canvas);
	draft->extras.cursor = (struct cursor){ CURSOR_OFF, 0, 0 };
}

static void bring_into_view(struct board *board, const struct screen *screen, msec now)
{
	const struct screen *before = board->in_view;

	if (screen == before || board->is_forecast)
		return;
	board->in_view = screen;
	if (before && before->origin == ORIGIN_GUEST)
		before->guest.shown(before->guest.owner, false, now);
	if (screen && screen->origin == ORIGIN_GUEST)
		screen->guest.shown(screen->guest.owner, true, now);
}

int board_draw_message(const struct board *board, struct canvas *canvas)
{
	const struct message *message = board->messages.showing;
	bool has_bar = option_in(message->options.given, OPTION_BAR);

	canvas_init(canvas, &board->settings->display);
	return message_draw(canvas, message->text, has_bar ? message->options.bar / 100 : NO_BAR,
			    board->messages.part);
}

static void draw_message(struct board *board, struct draft *draft)
{
	struct messages *messages = &board->messages;
	msec now = draft->evaluation.now.mono;

	bring_into_view(board, NULL, now);
	if (!messages->showing->seen)
		light_note_message(&board->light, now);
	messages_note_drawn(messages, now);
	wake_at(draft, messages_deadline(messages, board_draw_message(board, &draft->canvas)));
	draft->options = &messages->showing->options;
	draft->shown_at = messages->part_started;
}

static void draw_menu(struct board *board, struct draft *draft)
{
	static const struct options plain;

	bring_into_view(board, NULL, draft->evaluation.now.mono);
	draft->extras.cursor = menus_draw(&board->menus, board->settings->scroll_step,
					  &draft->evaluation, &draft->canvas);
	draft->options = &plain;
}

static void draw_screen(struct board *board, struct draft *draft)
{
	struct rotation *rotation = &board->rotation;
	const struct screen *screen = rotation->current;
	msec now = draft->evaluation.now.mono;

	rotation_note_drawn(rotation, now);
	bring_into_view(board, screen, now);
	if (screen->origin == ORIGIN_GUEST)
		wake_at(draft, screen->guest.paint(screen->guest.owner, &draft->canvas, now,
						   &draft->extras));
	else
		screen_draw(screen, rotation->part, rotation->scrolls, board->settings->scroll_step,
			    &draft->evaluation, &draft->canvas);
	if (draft->evaluation.over_budget)
		board_note_overrun(board, screen);
	wake_at(draft, rotation_deadline(rotation));
	for (int row = 0; row < rotation->panel_rows; row++)
		wake_at(draft, scroll_deadline(&rotation->scrolls[row]));
	draft->options = &screen->options;
	draft->shown_at = rotation->part_started;
}

static struct light_demand light_demand(const struct board *board, const struct draft *draft)
{
	const struct message *message = board->messages.showing;

	return (struct light_demand){
		.alert = board_has_alert(board),
		.message = board->menus.depth || (message && !message_is_forever(message)),
		.wish = draft->extras.light,
	};
}

static bool in_dark_half_of_blink(struct draft *draft)
{
	msec halves = (draft->evaluation.now.mono - draft->shown_at) / HALF_A_BLINK;

	wake_at(draft, draft->shown_at + (halves + 1) * HALF_A_BLINK);
	return halves % 2;
}

static uint32_t color_of(const struct board *board, const struct options *showing, bool alert)
{
	if (option_in(showing->given, OPTION_COLOR))
		return showing->color;
	return alert ? board->settings->alert_color : board_usual_color(board);
}

static void finish(struct board *board, struct draft *draft, struct frame *out)
{
	const struct board_settings *settings = board->settings;
	struct light_demand demand = light_demand(board, draft);
	struct lighting lighting = light_decide(&board->light, demand, &draft->evaluation);

	lighting.backlight |= !settings->display.can_switch_light;
	board->lighting = lighting;

	bool blinks = lighting.glass && draft->options->blink;
	bool light_blinks = blinks && settings->display.can_switch_light &&
			    (lighting.backlight || board->light.mode == SETTING_AUTO);

	if (light_blinks)
		lighting.backlight = !in_dark_half_of_blink(draft);
	else if (!lighting.glass || (blinks && in_dark_half_of_blink(draft)))
		wipe(draft);
	canvas_to_frame(&draft->canvas, out);
	out->light = lighting.backlight;
	out->power = lighting.glass;
	out->brightness = lighting.brightness;
	out->color = color_of(board, draft->options, demand.alert);
	frame_set_cursor(out, draft->extras.cursor);
	wake_at(draft, saver_apply(&board->saver, settings->saver,
				   lighting.glass && !board->rotation.covered && !demand.alert,
				   draft->evaluation.now.mono, out));
}

msec board_draw(struct board *board, struct instant now, struct frame *out)
{
	struct draft draft;

	start_draft(&draft, board, now);
	if (board->menus.depth)
		draw_menu(board, &draft);
	else if (board->messages.showing)
		draw_message(board, &draft);
	else
		draw_screen(board, &draft);
	finish(board, &draft, out);
	return draft.evaluation.next_change;
}

void board_preview(const struct board *board, const struct store *store,
		   const struct screen *screen, int part, struct instant now, struct frame *out)
{
	struct draft draft;

	start_draft(&draft, board, now);
	draft.evaluation.world = store_world(store);
	screen_draw(screen, part, NULL, 0, &draft.evaluation, &draft.canvas);
	canvas_to_frame(&draft.canvas, out);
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
