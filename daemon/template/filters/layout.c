/* Filters that place a value in the row: bars and the other pieces, and left, right and center,
 * which make a field of a fixed width. */
#include <float.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/item_name.h"
#include "template/value/operators.h"
#include "text/canvas.h"
#include "text/text.h"

enum alignment { ALIGN_LEFT, ALIGN_RIGHT, ALIGN_CENTER };

static int cells_in(const struct run *run, const char *text)
{
	return (int)text_to_cells(run->evaluation->charset, text, NULL, 0);
}

static int blanks_before(enum alignment alignment, int spare, int width)
{
	/* Python's str.center() decides where an odd blank goes. */
	if (alignment == ALIGN_CENTER)
		return spare / 2 + (spare % 2 && width % 2);
	return alignment == ALIGN_RIGHT ? spare : 0;
}

static struct value repeated(struct run *run, char byte, int count)
{
	return value_text(memset(run_alloc(run, (size_t)count + 1, 1), byte, (size_t)count));
}

static struct value padded(struct run *run, struct value value, enum alignment alignment, int spare,
			   int width)
{
	int before = blanks_before(alignment, spare, width);

	value = operate(run, OP_CONCATENATE, repeated(run, ' ', before), value);
	return operate(run, OP_CONCATENATE, value, repeated(run, ' ', spare - before));
}

/* Gaps inside a field stretch within it, and leave nothing to align. */
static struct value text_field(struct run *run, const char *text, enum alignment alignment,
			       int width)
{
	size_t length = text_fitting_bytes(run->evaluation->charset, text, (size_t)width);
	const char *kept = run_own(run, xstrndup(text, length));
	int spare = width - cells_in(run, kept), gaps = 0;
	struct strbuf out = { 0 };

	for (const char *at = kept; *at; at++)
		gaps += *at == '\t';
	for (const char *at = kept; *at; at++) {
		if (*at == '\t' && gaps) {
			int share = spare / gaps--;

			strbuf_printf(&out, "%*s", 1 + share, "");
			spare -= share;
		} else {
			strbuf_putc(&out, *at);
		}
	}
	return padded(run, value_take_text(run, &out), alignment, spare, width);
}

static bool is_graph(const struct piece *piece)
{
	return !piece->text;
}

/* A graph takes the room that it is given. Scrolling and large text are sized by the renderer, so
 * a field leaves them as they are. */
static struct value pieces_field(struct run *run, struct value value, enum alignment alignment,
				 int width)
{
	struct piece *pieces = run_alloc(run, value.count, sizeof *pieces), *graph = NULL;
	int spare = width;

	for (size_t i = 0; i < value.count; i++) {
		pieces[i] = value.pieces[i];
		if (pieces[i].kind != PIECE_TEXT && !is_graph(&pieces[i]))
			return value;
		if (is_graph(&pieces[i]) && (!graph || graph->cells))
			graph = &pieces[i];
		spare -= is_graph(&pieces[i]) ? pieces[i].cells : cells_in(run, pieces[i].text);
	}
	if (graph && (spare < 0 || !graph->cells)) {
		graph->cells += spare;
		spare = graph->cells < 1 ? -1 : 0;
	}
	value.pieces = pieces;
	return spare < 0 ? repeated(run, '#', width) : padded(run, value, alignment, spare, width);
}

static bool read_cells(struct run *run, const struct value *cells, int *out)
{
	if (value_as_int(run, cells, 0, MAX_FIELD_CELLS, out))
		return true;
	if (cells->kind != VALUE_MISSING)
		missing_because(run, "the width \"%s\" is not a whole number from 0 to %d",
				value_excerpt(run, cells), MAX_FIELD_CELLS);
	return false;
}

static struct value one_piece(struct run *run, struct piece piece)
{
	struct piece *kept = run_alloc(run, 1, sizeof *kept);

	*kept = piece;
	return (struct value){ .kind = VALUE_PIECES, .pieces = kept, .count = 1 };
}

static struct value text_piece(struct run *run, const struct value *value, struct piece piece)
{
	piece.text = run_own(run, xstrdup(print_for_panel(run, value)));
	return one_piece(run, piece);
}

static struct value inverted(struct run *run, struct value value)
{
	if (value.kind != VALUE_PIECES)
		return text_piece(run, &value,
				  (struct piece){ .kind = PIECE_TEXT, .inverse = true });

	struct piece *pieces = run_alloc(run, value.count, sizeof *pieces);

	for (size_t i = 0; i < value.count; i++) {
		pieces[i] = value.pieces[i];
		pieces[i].inverse = true;
	}
	value.pieces = pieces;
	return value;
}

static bool is_inverse_text(const struct value *value)
{
	return value->kind == VALUE_PIECES && value->count == 1 &&
	       value->pieces->kind == PIECE_TEXT && value->pieces->inverse;
}

static struct value filter_align(const struct call *call)
{
	struct run *run = call->run;
	enum alignment alignment = call->variant;
	double number;
	int width;

	if (!read_cells(run, call->arguments[0], &width))
		return MISSING;
	if (is_inverse_text(&call->input))
		return inverted(run, text_field(run, call->input.pieces->text, alignment, width));
	if (call->input.kind == VALUE_PIECES)
		return pieces_field(run, call->input, alignment, width);

	const char *text = print_for_panel(run, &call->input);

	if (cells_in(run, text) > width && call->input.kind != VALUE_BOOL && !call->input.as_text &&
	    value_as_number(run, &call->input, &number))
		return repeated(run, '#', width);
	return text_field(run, text, alignment, width);
}

static struct value filter_inverse(const struct call *call)
{
	return inverted(call->run, call->input);
}

static struct value filter_scroll(const struct call *call)
{
	return text_piece(call->run, &call->input, (struct piece){ .kind = PIECE_SCROLL });
}

/* Leaves *out alone if the argument is left out. */
static bool read_rows(const struct call *call, size_t position, int *out)
{
	const struct value *rows = call->arguments[position];

	if (!rows || value_as_int(call->run, rows, 1, FRAME_MAX_ROWS, out))
		return true;
	if (rows->kind != VALUE_MISSING)
		missing_because(call->run,
				"the height \"%s\" is not a whole number of rows from 1 to %d",
				value_excerpt(call->run, rows), FRAME_MAX_ROWS);
	return false;
}

static struct value filter_big(const struct call *call)
{
	struct piece big = { .kind = PIECE_BIG };

	return read_rows(call, 0, &big.rows) ? text_piece(call->run, &call->input, big) : MISSING;
}

/* The arguments at position and after it are the cells and the rows. A graph with nothing to draw
 * keeps its room, so that the rest of the row stays in place. */
static struct value graph_piece(const struct call *call, size_t position, struct piece piece,
				bool known)
{
	struct run *run = call->run;
	const struct value *cells = call->arguments[position];

	if ((cells && !read_cells(run, cells, &piece.cells)) ||
	    !read_rows(call, position + 1, &piece.rows))
		return MISSING;
	if (known)
		return one_piece(run, piece);
	run->missing_shown++;
	return piece.cells ? text_field(run, MISSING_TEXT, ALIGN_LEFT, piece.cells)
			   : value_text(MISSING_TEXT "\t");
}

static struct value filter_bar(const struct call *call)
{
	struct piece bar = { .kind = PIECE_BAR };
	double number, min, max;
	bool known = value_as_level(call->run, &call->input, &number) &&
		     value_as_level(call->run, call->arguments[0], &min) &&
		     value_as_level(call->run, call->arguments[1], &max) && min != max;

	if (known)
		bar.level = fmin(fmax((number - min) / (max - min), 0), 1);
	return graph_piece(call, 2, bar, known);
}

struct value spark_piece(const struct call *call, float *samples)
{
	bool known = false;

	for (size_t i = 0; i < SPARK_SAMPLES; i++)
		known = known || !isnan(samples[i]);
	return graph_piece(call, 1,
			   (struct piece){ .kind = PIECE_SPARK,
					   .samples = samples,
					   .sample_count = SPARK_SAMPLES,
					   .decimal_comma = call->run->evaluation->decimal_comma,
					   .min = NAN,
					   .max = NAN },
			   known);
}

/* An end of the scale stays NAN if it is left out or none. */
static bool read_end(const struct call *call, size_t position, double *out)
{
	const struct value *end = call->arguments[position];

	return !end || end->kind == VALUE_NONE || value_as_level(call->run, end, out);
}

static struct value filter_chart(const struct call *call)
{
	struct run *run = call->run;
	size_t count = call->input.kind == VALUE_LIST ? call->input.count : 0;
	struct piece chart = { .kind = PIECE_CHART, .sample_count = count, .min = NAN, .max = NAN };
	bool known = false;

	chart.samples = run_alloc(run, count, sizeof *chart.samples);
	for (size_t i = 0; i < count; i++) {
		struct value item = value_item(run, &call->input, i);
		double level;
		bool is_level = value_as_level(run, &item, &level) && fabs(level) <= FLT_MAX;

		chart.samples[i] = is_level ? (float)level : NAN;
		known = known || is_level;
	}
	known = known && read_end(call, 0, &chart.min) && read_end(call, 1, &chart.max);
	return graph_piece(call, 2, chart, known);
}

static bool has_pixels(const struct run *run)
{
	return run->evaluation->display && run->evaluation->display->width;
}

static struct value filter_icon(const struct call *call)
{
	struct run *run = call->run;
	const struct charset *charset = run->evaluation->charset;
	struct piece piece = { PIECE_ICON, .icon = charset_icon(
						   charset, print_plain(run, call->arguments[0])) };
	bool is_picture = charset_picture(charset, piece.icon);
	struct strbuf text = { 0 };

	if (!piece.icon)
		return missing_because(run, "there is no icon \"%s\"",
				       value_excerpt(run, call->arguments[0]));
	if (is_picture && !has_pixels(run))
		return missing_because(run, "only an OLED can show a picture");
	if (!read_rows(call, 1, &piece.rows))
		return MISSING;
	strbuf_put_utf8(&text, piece.icon);

	struct value character = value_take_text(run, &text);

	return piece.rows || is_picture ? text_piece(run, &character, piece) : character;
}

static struct value filter_qr(const struct call *call)
{
	enum { MAX_BYTES = 1465, STEPS_PER_BYTE = 100 }; /* more never fit 128 pixels */
	struct run *run = call->run;
	const struct capabilities *display = run->evaluation->display;
	struct piece code = { .kind = PIECE_QR };

	if (!has_pixels(run))
		return missing_because(run, "only an OLED can show a QR code");
	if (!read_rows(call, 0, &code.rows))
		return MISSING;
	code.text = run_own(run, xstrdup(print_plain(run, &call->input)));

	size_t bytes = strlen(code.text);
	int height = code.rows && code.rows < display->rows ? code.rows * cell_height(display)
							    : display->height;

	if (!bytes || bytes > MAX_BYTES)
		return missing_because(run, "a QR code takes 1 to %d bytes, not %zu", MAX_BYTES,
				       bytes);
	if (!run_spend(run, (bytes + 20) * STEPS_PER_BYTE))
		return MISSING;
	code.modules = display->rasterizer->qr_size(code.text);
	if (!code.modules || code.modules > height || code.modules > display->width)
		return missing_because(run, "this QR code needs %d pixels each way, and has %d",
				       code.modules, MIN(height, display->width));
	return one_piece(run, code);
}

/* Only names the item. Its value is read when the whole page is laid out. */
static struct value filter_item(const struct call *call)
{
	struct run *run = call->run;
	const char *name = print_plain(run, call->arguments[0]), *label = call_text(call, 1, "");

	if (strchr(name, '\n'))
		return missing_because(run, "the name of an item is one line");

	int name_bytes = (int)text_bytes_within(name, 2 * (size_t)MAX_ITEM_NAME_BYTES);
	int label_bytes = (int)text_bytes_within(label, MAX_TEXT_CHARACTERS);
	char *text = run_own(run, xasprintf("%.*s\n%.*s", name_bytes, name, label_bytes, label));

	return one_piece(run, (struct piece){ PIECE_ITEM, .text = text });
}

static const struct filter rows[] = {
	{ "left", "width", 1, AS_FILTER, TAKES_MISSING | TAKES_PIECES, ALIGN_LEFT, filter_align },
	{ "right", "width", 1, AS_FILTER, TAKES_MISSING | TAKES_PIECES, ALIGN_RIGHT, filter_align },
	{ "center", "width", 1, AS_FILTER, TAKES_MISSING | TAKES_PIECES, ALIGN_CENTER,
	  filter_align },
	{ "scroll", "", 0, AS_FILTER, TAKES_MISSING, 0, filter_scroll },
	{ "bar", "min, max, cells, rows", 2, AS_FILTER, TAKES_MISSING, 0, filter_bar },
	{ "history", "window", 1, AS_FILTER, 0, 0, NULL },
	{ "spark", "window, cells, rows", 1, AS_FILTER, 0, 0, NULL },
	{ "chart", "min, max, cells, rows", 0, AS_FILTER, TAKES_MISSING, 0, filter_chart },
	{ "big", "rows", 0, AS_FILTER, TAKES_MISSING, 0, filter_big },
	{ "icon", "name, rows", 1, AS_FUNCTION, NO_INPUT, 0, filter_icon },
	{ "item", "name, label", 1, AS_FUNCTION, NO_INPUT, 0, filter_item },
	{ "inverse", "", 0, AS_FILTER, TAKES_MISSING | TAKES_PIECES, 0, filter_inverse },
	{ "qr", "rows", 0, AS_FILTER, 0, 0, filter_qr },
};

const struct filter_table layout_filters = { rows, ARRAY_LEN(rows) };
