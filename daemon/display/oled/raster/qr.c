/* QR codes, dark on light. */
#include <qrencode.h>

#include "display/oled/raster/raster.h"

/* The standard asks for four modules. Readers manage with one, and on glass this small, larger
 * modules help them more than a wider margin. */
enum { LEAST_MARGIN = 1, FULL_MARGIN = 4 };

static QRcode *encode(const char *text)
{
	return QRcode_encodeString(text, 0, QR_ECLEVEL_L, QR_MODE_8, true);
}

int raster_qr_size(const char *text)
{
	QRcode *code = encode(text);
	int size = code ? code->width + 2 * LEAST_MARGIN : 0;

	QRcode_free(code);
	return size;
}

int qr_width(int size, int height, int most)
{
	int side = height < most ? height : most;
	int with_full_margin = side / size * (size + 2 * (FULL_MARGIN - LEAST_MARGIN));

	return with_full_margin < side ? with_full_margin : side;
}

void qr_draw(struct canvas *canvas, struct box box, const char *text)
{
	QRcode *code = encode(text);

	if (!code)
		return;

	int size = code->width + 2 * LEAST_MARGIN, side = qr_width(size, box.height, box.width);
	int scale = side / size, margin = (side - code->width * scale) / 2;
	int left = box.x + (box.width - side) / 2, top = box.y + (box.height - side) / 2;

	bitmap_fill(&canvas->pictures, (struct box){ left, top, side, side });
	for (int y = 0; y < code->width; y++)
		for (int x = 0; x < code->width; x++)
			if (code->data[y * code->width + x] & 1)
				bitmap_erase(&canvas->pictures,
					     (struct box){ left + margin + x * scale,
							   top + margin + y * scale, scale,
							   scale });

	/* The saver may crop a picture, but not the margin that a reader needs. */
	int far = margin + (code->width + LEAST_MARGIN) * scale;

	canvas->needed = box_reach(canvas->needed, left + far, top + far);
	QRcode_free(code);
}
