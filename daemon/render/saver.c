#include "render/saver.h"

#include <string.h>

enum { STEPS_EACH_WAY = 5, STEP_TIME = 200, FULL_BLOCK = 0x2588 };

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

msec saver_apply(struct saver *saver, msec wait, bool allowed, msec now, struct frame *frame)
{
	if (!frame_same_cells(&saver->page, frame)) {
		saver->page = *frame;
		saver->still_since = now;
	}
	if (!allowed || wait == NEVER) {
		saver->step = 0;
		return NEVER;
	}

	/* One step a call, however late, so that a low max_fps skips no pixel. */
	if (now >= (saver->step ? saver->step_started + STEP_TIME : saver->still_since + wait)) {
		saver->step = (saver->step + 1) % (2 * STEPS_EACH_WAY + 1);
		saver->step_started = saver->still_since = now;
	}
	if (!saver->step)
		return saver->still_since + wait;
	draw_sweep(saver->step, frame);
	return saver->step_started + STEP_TIME;
}
