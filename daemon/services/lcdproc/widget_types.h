/* The types of widget, and the data that each takes. */
#ifndef LCDMUX_LCDPROC_WIDGET_TYPES_H
#define LCDMUX_LCDPROC_WIDGET_TYPES_H

#include "render/widget.h"

bool widget_kind_named(const char *name, enum widget_kind *out, struct error *error);

enum widget_reading {
	WIDGET_READ,
	WIDGET_REFUSED,
	WIDGET_REFUSED_MILDLY, /* LCDd follows this error with "success" */
};

/* Reads the data of widget_set. With WIDGET_READ, the caller frees out->text. */
enum widget_reading widget_read(enum widget_kind kind, char *const words[], int count,
				const struct charset *charset, struct widget_data *out,
				struct error *error);

#endif
