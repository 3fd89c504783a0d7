#include "template/description.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"

static void fill_text(char **to, const char *from)
{
	if (!*to && from)
		*to = xstrdup(from);
}

void description_fill(struct description *to, const struct description *from)
{
	if (!to->name)
		to->is_label = from->is_label;
	fill_text(&to->area, from->area);
	fill_text(&to->device, from->device);
	fill_text(&to->name, from->name);
	fill_text(&to->domain, from->domain);
	fill_text(&to->device_class, from->device_class);
	fill_text(&to->unit, from->unit);
	if (!to->has_precision) {
		to->has_precision = from->has_precision;
		to->precision = from->precision;
	}
}

bool descriptions_equal(const struct description *a, const struct description *b)
{
	return same_text(a->area, b->area) && same_text(a->device, b->device) &&
	       same_text(a->name, b->name) && a->is_label == b->is_label &&
	       same_text(a->domain, b->domain) && same_text(a->device_class, b->device_class) &&
	       same_text(a->unit, b->unit) && a->has_precision == b->has_precision &&
	       (!a->has_precision || a->precision == b->precision);
}

void description_free(struct description *description)
{
	free(description->area);
	free(description->device);
	free(description->name);
	free(description->domain);
	free(description->device_class);
	free(description->unit);
	*description = (struct description){ 0 };
}
