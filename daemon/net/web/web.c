/* Not built yet: it does not listen. */
#include "net/web/web.h"

#include <stdlib.h>

static void *create(struct surroundings around)
{
	(void)around;
	return NULL;
}

const struct service web_service = { create, NULL, NULL, free };
