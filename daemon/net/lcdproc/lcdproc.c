/* Not built yet: it does not listen. */
#include "net/lcdproc/lcdproc.h"

#include <stdlib.h>

static void *create(struct surroundings around)
{
	(void)around;
	return NULL;
}

const struct service lcdproc_service = { create, NULL, NULL, free };
