#include "board/menu/knob.h"

#include <math.h>
#include <stdlib.h>

#include "board/internal.h"
#include "proto/base/alloc.h"
#include "template/number.h"

/* After a turn, the value shows for so long, and further turns go on from it: the device may not
 * have reported it yet. */
#define TURN_TIME (3 * SECOND)
/* While every turn fails, the cause stays on the panel, and does not alternate with the value. */
#define FAILURE_TIME SECOND
/* In steps. A device rounds, and so reports 66 for 66.7, or 5.1% for 5%. */
#define ROUNDING 0.15

struct knob {
	struct board *board;
	struct menu_item entity; /* the item, if it is no action */
	struct menu_edit edit;
	msec turned_at;
	bool is_chosen; /* the value comes from a turn that has not failed */
	msec failed_at; /* NEVER if the last outcome was no failure */
};

struct knob *knob_new(struct board *board, const struct menu_target *target, struct instant now)
{
	struct compile_context context = board_compile_context(board, now);
	struct knob *knob = xcalloc(1, sizeof *knob);

	context.lenient = true;
	*knob = (struct knob){ .board = board, .failed_at = NEVER };
	if (target->entity)
		menu_item_make_entity(&knob->entity, target, &context);
	knob->edit.item = target->entity ? &knob->entity : &board->menus.items[target->index];
	return knob;
}

static void hide(const struct knob *knob)
{
	if (knob->board->menus.turned == &knob->edit)
		knob->board->menus.turned = NULL;
}

void knob_free(struct knob *knob)
{
	if (!knob)
		return;
	hide(knob);
	menu_item_free(&knob->entity, knob->board->store);
	control_free(knob->edit.control);
	free(knob);
}

static void show(const struct knob *knob)
{
	struct menus *menus = &knob->board->menus;

	if (menus->depth || menu_edit_action(&knob->edit)->closes_menu)
		return;
	if (menus->turned != &knob->edit)
		menus->scroll = (struct scroll){ 0 };
	menus->turned = &knob->edit;
	menus->turned_until = knob->turned_at + TURN_TIME;
}

/* How many steps the text is above the first value, which may be a fraction; or NAN. */
static double position_of(const struct action_spec *action, const char *text)
{
	double number;

	if (action->step > 0)
		return number_read(text, &number) ? (number - action->least) / action->step : NAN;
	return action_value_near(action, text) < 0 ? (double)NAN : action_value_near(action, text);
}

/* Whether the knob has no present value to go by, and needs none. */
static bool is_blind(const struct menu_edit *edit)
{
	return edit->control ? edit->control->is_switch : !edit->item->action->value;
}

/* Returns the position that a first turn starts from; or NAN, and sets the error. */
static double start(struct knob *knob, int direction, struct instant now, struct error *error)
{
	struct menu_edit *edit = &knob->edit;
	struct evaluation evaluation = board_evaluation(knob->board, now);
	int remembered = edit->value;
	AUTO_FREE char *present = NULL;

	if (!menu_edit_start(edit, edit->item, CONTROL_ON_KNOB, &evaluation, &present, error))
		return NAN;

	const struct action_spec *action = menu_edit_action(edit);
	double position = present ? position_of(action, present) : NAN;
	double end = direction > 0 ? action_value_count(action) - 1 : 0;

	if (is_blind(edit)) {
		position = edit->control ? direction < 0 : remembered;
	} else if (isnan(position)) {
		error_format(error, ERROR_NOT_FOUND,
			     "its present value is not known, so nothing was sent");
	} else if ((position - end) * direction >= 1) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "%.40s is past the end of its range already", present);
		position = NAN;
	}
	return position;
}

static struct menu_choice turn_value(struct knob *knob, struct knob_turn turn, struct instant now)
{
	struct menu_edit *edit = &knob->edit;
	bool goes_on =
		knob->is_chosen && (turn.is_unsettled || now.mono < knob->turned_at + TURN_TIME);
	struct error error;

	if (!goes_on)
		hide(knob);

	double from = goes_on ? edit->value : start(knob, turn.direction, now, &error);

	knob->is_chosen = !isnan(from);
	if (!knob->is_chosen)
		return menu_item_refuse(edit->item, &error);

	const struct action_spec *action = menu_edit_action(edit);
	double to = (turn.direction > 0 ? floor(from + ROUNDING) : ceil(from - ROUNDING)) +
		    turn.direction * action_stride(action, turn.speed);

	edit->value = (int)fmin(fmax(to, 0), action_value_count(action) - 1);
	knob->turned_at = now.mono;
	if (knob->failed_at == NEVER || now.mono >= knob->failed_at + FAILURE_TIME)
		show(knob);
	if ((edit->value - from) * turn.direction > ROUNDING || (!goes_on && is_blind(edit)))
		return menu_edit_choice(edit);
	return (struct menu_choice){ 0 };
}

bool board_turn(struct board *board, struct knob *knob, struct knob_turn turn, struct instant now,
		struct menu_choice *choice)
{
	bool meant_for_menu = board->menus.depth;

	*choice = (struct menu_choice){ 0 };
	if (!board_press(board, now))
		return false;
	/* Under an alert the value would change unseen. */
	if ((knob || meant_for_menu) && board_has_alert(board))
		return true;
	if (knob && !meant_for_menu)
		*choice = turn_value(knob, turn, now);
	else
		*choice = board_take_key(board, turn.direction > 0 ? NAVIGATE_CW : NAVIGATE_CCW,
					 turn.speed, now);
	return true;
}

void knob_note_outcome(struct knob *knob, bool is_done, msec now)
{
	if (!is_done) {
		hide(knob);
		knob->is_chosen = false;
	} else if (knob->failed_at != NEVER) {
		board_withdraw_failure(knob->board);
		if (knob->is_chosen)
			show(knob);
	}
	knob->failed_at = is_done ? NEVER : now;
}
