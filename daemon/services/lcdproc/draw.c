#include "services/lcdproc/draw.h"

#include <sys/param.h>

enum { TITLE_BLOCKS = 2, TITLE_MARGIN = TITLE_BLOCKS + 1, NARROWEST_TITLE = 8, DIGIT_COLON = 10 };

struct drawing {
	struct canvas *canvas;
	ticks now, next_move;
};

/* The part of the canvas through which a frame shows. */
struct window {
	int col, row;
	int cols, rows;
	int scrolled; /* rows */
};

/* How a scroller, a title or a frame moves. */
struct motion {
	int speed;  /* ticks a step; if negative, steps a tick; 0 stands still */
	int travel; /* the largest offset; with 0 or less, it stands still */
	enum { MOTION_LOOP, MOTION_BOUNCE } path;
	int rest; /* further steps that a bounce spends at each end; only with a positive speed */
};

static int offset_at(struct motion motion, ticks now)
{
	int64_t pass = (int64_t)motion.travel + 1 + motion.rest;
	int64_t cycle = motion.path == MOTION_BOUNCE ? 2 * pass : pass;
	int64_t steps = motion.speed > 0 ? now / motion.speed : now % cycle * -motion.speed;
	int moved = (int)earliest(steps % pass, motion.travel);

	return steps % cycle < pass ? moved : motion.travel - moved;
}

/* Returns the present offset, and lowers drawing->next_move to when that changes. */
static int offset_of(struct drawing *drawing, struct motion motion)
{
	if (motion.speed == 0 || motion.travel <= 0)
		return 0;

	int offset = offset_at(motion, drawing->now);
	ticks step = motion.speed > 0 ? motion.speed : 1;
	ticks at = drawing->now - drawing->now % step;

	/* If it has not moved after a whole rest, its speed is a multiple of the cycle, and it
	 * never will. */
	for (int tries = motion.rest + 2; tries > 0; tries--) {
		at += step;
		if (offset_at(motion, at) != offset) {
			drawing->next_move = earliest(drawing->next_move, at);
			break;
		}
	}
	return offset;
}

/* Puts so many cells of the text, from its cell `first` on, or fewer if it ends before. */
static void put_text(struct canvas *canvas, int row, int col, const struct widget_data *data,
		     int first, int count)
{
	count = MIN(MIN(count, data->length - first), canvas->cols - col);
	for (int i = 0; i < count; i++)
		canvas_put(canvas, row, col + i, data->text[first + i]);
}

/* The canvas row of something that scrolls with its frame; -1 while it is hidden. */
static int scrolled_row(const struct widget_data *data, const struct window *window)
{
	int row = data->y - 1 - window->scrolled;

	return data->x > 0 && row >= 0 && row < window->rows ? window->row + row : -1;
}

static void draw_title(struct drawing *drawing, const struct widget_data *data,
		       const struct window *window)
{
	if (!data->text || window->cols < NARROWEST_TITLE)
		return;

	int room = window->cols - 2 * TITLE_MARGIN;
	int shown = MIN(data->length, room);
	struct motion motion = { 1, data->length - room, MOTION_BOUNCE, room - 1 };

	for (int x = 0; x < window->cols; x++)
		if (x < TITLE_BLOCKS || x > TITLE_MARGIN + shown)
			canvas_hbar(drawing->canvas, window->row, window->col + x,
				    cell_width(drawing->canvas->display));
	put_text(drawing->canvas, window->row, window->col + TITLE_MARGIN, data,
		 offset_of(drawing, motion), shown);
}

static void draw_marquee(struct drawing *drawing, const struct widget_data *data, int width)
{
	int gap = width / 2, loop = gap + data->length;
	int offset = offset_of(drawing, (struct motion){ data->speed, loop - 1, MOTION_LOOP, 0 });

	for (int x = 0; x < MIN(width, drawing->canvas->cols + 1); x++) {
		int at = (offset + x) % loop - gap;

		canvas_put(drawing->canvas, data->y - 1, data->x - 1 + x,
			   at < 0 ? ' ' : data->text[at]);
	}
}

static void draw_wrapped(struct drawing *drawing, const struct widget_data *data, int width)
{
	int lines = (data->length + width - 1) / width;
	int rows = MIN(data->bottom - data->y + 1, lines);

	if (rows <= 0)
		return;

	int first =
		offset_of(drawing, (struct motion){ data->speed, lines - rows, MOTION_BOUNCE, 0 });

	for (int y = 0; y < MIN(rows, drawing->canvas->rows + 1); y++)
		put_text(drawing->canvas, data->y - 1 + y, data->x - 1, data, (first + y) * width,
			 width);
}

static void draw_scroller(struct drawing *drawing, const struct widget_data *data)
{
	struct canvas *canvas = drawing->canvas;
	int width = data->right - data->x + 1;
	struct motion sideways = { data->speed, data->length - width, MOTION_BOUNCE, 0 };
	bool wraps = data->direction == DIRECTION_VERTICAL && data->length > width;
	int last_row = wraps ? data->bottom : data->y;

	if (width <= 0 || data->right < 1 || data->x > canvas->cols || last_row < 1 ||
	    data->y > canvas->rows)
		return;
	if (wraps)
		draw_wrapped(drawing, data, width);
	else if (data->direction == DIRECTION_MARQUEE && data->length > width)
		draw_marquee(drawing, data, width);
	else
		put_text(canvas, data->y - 1, data->x - 1, data, offset_of(drawing, sideways),
			 width);
}

static void draw_frame(struct drawing *drawing, const struct widget *frame,
		       const struct window *outer);

/* Only some widgets move and scroll with their frame. LCDd does the same, and clients expect it. */
static void draw_widget(struct drawing *drawing, const struct widget *widget,
			const struct window *window)
{
	const struct widget_data *data = &widget->data;
	struct canvas *canvas = drawing->canvas;
	int col = window->col + data->x - 1;

	switch (widget->kind) {
	case WIDGET_STRING:
		put_text(canvas, scrolled_row(data, window),
			 MIN(col, window->col + window->cols - 1), data, 0, data->length);
		break;
	case WIDGET_TITLE:
		draw_title(drawing, data, window);
		break;
	case WIDGET_HBAR:
		canvas_hbar(canvas, scrolled_row(data, window), col, data->value);
		break;
	case WIDGET_VBAR:
		if (data->x > 0 && data->y > 0)
			canvas_vbar(canvas, window->row + data->y - 1, col,
				    MIN(data->value, canvas->rows * cell_height(canvas->display)));
		break;
	case WIDGET_ICON:
		canvas_put(canvas, data->y - 1, data->x - 1, data->icon);
		break;
	case WIDGET_NUM:
		if (data->x > 0 && data->value <= DIGIT_COLON)
			canvas_tall_digit(canvas, col, "0123456789:"[data->value]);
		break;
	case WIDGET_SCROLLER:
		draw_scroller(drawing, data);
		break;
	case WIDGET_FRAME:
		draw_frame(drawing, widget, window);
		break;
	}
}

static void draw_frame(struct drawing *drawing, const struct widget *frame,
		       const struct window *outer)
{
	const struct widget_data *data = &frame->data;
	struct window window = { .col = outer->col + data->x - 1,
				 .row = outer->row + data->y - 1,
				 .cols = MIN(data->right, outer->cols) - data->x + 1,
				 .rows = MIN(data->bottom, outer->rows) - data->y + 1 };
	struct motion upwards = { data->speed, data->height - window.rows, MOTION_LOOP, 0 };
	const struct widget *child;

	if (window.cols <= 0 || window.rows <= 0 || data->height <= 0)
		return;
	if (data->direction == DIRECTION_VERTICAL && !TAILQ_EMPTY(&frame->children))
		window.scrolled = offset_of(drawing, upwards);
	TAILQ_FOREACH(child, &frame->children, link)
		draw_widget(drawing, child, &window);
}

ticks widget_draw_frame(const struct widget *frame, struct canvas *canvas, ticks now)
{
	struct drawing drawing = { canvas, now, NEVER };

	draw_frame(&drawing, frame, &(struct window){ .cols = canvas->cols, .rows = canvas->rows });
	return drawing.next_move;
}
