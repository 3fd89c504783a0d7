/* Reads a PNG file as a picture of lit and dark pixels. */
#include <errno.h>
#include <png.h>
#include <string.h>

#include "display/oled/internal.h"
#include "host/file.h"
#include "proto/base/alloc.h"

enum { MAX_FILE_KIB = 256, HALF = 128 };

struct grey_pixel {
	uint8_t grey, alpha;
};

/* Light pixels are lit. A drawing in dark ink on a clear ground has none, so there the ink is. */
static void threshold(const struct grey_pixel *pixels, struct picture *out)
{
	int count = out->width * out->height;
	bool has_light = false, has_clear = false;

	for (int i = 0; i < count; i++) {
		has_light |= pixels[i].alpha >= HALF && pixels[i].grey >= HALF;
		has_clear |= pixels[i].alpha < HALF;
	}
	for (int i = 0; i < count; i++)
		if (pixels[i].alpha >= HALF &&
		    (pixels[i].grey >= HALF || (has_clear && !has_light)))
			bitmap_light(&out->pixels, i % out->width, i / out->width);
}

static bool refuse_damage(const char *path, const png_image *image, struct error *error)
{
	return refuse(error, "%s is not a valid PNG file (%s); save the picture as PNG again", path,
		      image->message);
}

static bool decode(const char *path, const struct strbuf *file, png_image *image,
		   struct picture *out, struct error *error)
{
	if (!png_image_begin_read_from_memory(image, strbuf_text(file), file->length))
		return refuse_damage(path, image, error);
	if (image->width > BITMAP_WIDTH || image->height > BITMAP_HEIGHT)
		return refuse(error,
			      "%s has %ux%u pixels; scale it down to the glass, %dx%d at most",
			      path, image->width, image->height, BITMAP_WIDTH, BITMAP_HEIGHT);
	*out = (struct picture){ .width = (int)image->width, .height = (int)image->height };
	image->format = PNG_FORMAT_GA;
	image->flags |= PNG_IMAGE_FLAG_16BIT_sRGB;

	AUTO_FREE struct grey_pixel *pixels =
		xcalloc((size_t)image->width * image->height, sizeof *pixels);

	if (!png_image_finish_read(image, NULL, pixels, 0, NULL))
		return refuse_damage(path, image, error);
	threshold(pixels, out);
	return true;
}

bool oled_load_picture(const char *path, struct picture *out, struct error *error)
{
	AUTO(strbuf) file = { 0 };
	int failure = file_read(path, (size_t)MAX_FILE_KIB * 1024, &file);

	if (failure == EFBIG)
		return refuse(error, "%s is larger than %d KiB; scale it down to the glass", path,
			      MAX_FILE_KIB);
	if (failure)
		return refuse(error, "cannot read %s: %s; check the path and its permissions", path,
			      strerror(failure));

	png_image image = { .version = PNG_IMAGE_VERSION };
	bool ok = decode(path, &file, &image, out, error);

	png_image_free(&image);
	return ok;
}
