#include "render/saver.h"

#include <string.h>
#include <sys/param.h>

enum { STEPS_EACH_WAY = 5, STEP_TIME = 200, FULL_BLOCK = 0x2588 };
enum { SHIFTS_ACROSS = 3, SHIFTS_DOWN = 2 };

static void draw_sweep(int step, struct frame *frame)
{
	int on_to = frame->cols * step / STEPS_EACH_WAY, off_to = on_to - frame->cols;
	struct capabilities display = { frame->cols, frame->rows, .charset.rom = frame->rom };
	struct canvas canvas;
	struct frame sweep;

	canvas_init(&canvas, &display);
	for (int row = 0; row < frame->rows; row++)
		for (int col = off_to; col < on_to; col++)
			canvas_put(&canvas, row, col, FULL_BLOCK);
	canvas_to_frame(&canvas, &sweep);
	memcpy(frame->cells, sweep.cells, sizeof frame->cells);
	frame->cursor = sweep.cursor;
}

/* Returns the earliest time at which a cell that is not blank last changed, or NEVER. */
static msec note_cells(struct saver *saver, const struct frame *frame, msec now)
{
	msec oldest = NEVER;

	for (int i = 0; i < frame->cols * frame->rows; i++) {
		if (saver->step || !cell_equal(&saver->seen[i].cell, &frame->cells[i])) {
			saver->seen[i].cell = frame->cells[i];
			saver->seen[i].since = now;
		}
		if (frame->cells[i].character != ' ')
			oldest = earliest(oldest, saver->seen[i].since);
	}
	return oldest;
}

static msec sweep(struct saver *saver, msec wait, bool may_cover, msec now, struct frame *frame)
{
	msec oldest = note_cells(saver, frame, now);
	msec due = oldest == NEVER ? NEVER : oldest + wait;

	if (!may_cover) {
		saver->step = 0;
		return NEVER;
	}
	/* One step a call, however late, so that a low max_fps skips no pixel. */
	if (now >= (saver->step ? saver->step_started + STEP_TIME : due)) {
		saver->step = (saver->step + 1) % (2 * STEPS_EACH_WAY + 1);
		saver->step_started = now;
	}
	if (!saver->step)
		return due;
	draw_sweep(saver->step, frame);
	return saver->step_started + STEP_TIME;
}

static msec shift(struct saver *saver, msec wait, msec now, struct frame *frame)
{
	struct box extent = frame->needed;
	bool is_blank = !bitmap_extent(&frame->pixels).width;
	msec steps = (now - saver->step_started) / wait;

	if (steps) {
		saver->step = (int)((saver->step + steps) % (SHIFTS_ACROSS * SHIFTS_DOWN));
		saver->step_started += steps * wait;
		saver->right = saver->step % SHIFTS_ACROSS;
		saver->down = saver->step % SHIFTS_DOWN;
	}
	/* Only the edge of a band or picture is ever pushed off the glass. Room once given back
	 * stays so, or the picture would shake. */
	saver->right = MIN(saver->right, frame->width - extent.width);
	saver->down = MIN(saver->down, frame->height - extent.height);
	bitmap_shift(&frame->pixels, saver->right, saver->down);
	bitmap_crop(&frame->pixels, frame->width, frame->height);
	return !is_blank && frame_is_lit(frame) ? saver->step_started + wait : NEVER;
}

msec saver_apply(struct saver *saver, msec wait, bool may_cover, msec now, struct frame *frame)
{
	enum saver_kind kind = wait == NEVER ? SAVER_OFF : frame->width ? SAVER_SHIFT : SAVER_SWEEP;

	if (kind != saver->kind)
		*saver = (struct saver){ .kind = kind, .step_started = now };
	if (kind == SAVER_OFF)
		return NEVER;
	return kind == SAVER_SHIFT ? shift(saver, wait, now, frame)
				   : sweep(saver, wait, may_cover, now, frame);
}
