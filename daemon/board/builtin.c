#include "board/builtin.h"

#include <stdlib.h>

#define CENTRED(expression) "\t{{ " expression " }}\t\n"
#define HOST "sys.host"
#define ADDRESS "sys.ip | default('no network')"
#define TIME "now().strftime('%H:%M')"

void builtin_lay_out(struct screen *screen, int cols, int rows, const struct compiler *compiler)
{
	const char *layout = CENTRED(HOST) CENTRED(ADDRESS) CENTRED(TIME);
	struct error error;

	if (rows == 2 && cols >= 16)
		layout = "{{ " HOST " | scroll }} {{ " TIME " }}\n{{ " ADDRESS " }}";
	else if (rows >= 8)
		layout = "\n" CENTRED(TIME " | big") "\n\n" CENTRED(HOST) CENTRED(ADDRESS);
	if (!screen_set_row(screen, ALL_ROWS, FORMULA_TEMPLATE, layout, compiler, &error))
		abort(); /* only a mistake in the lines above can cause this */
}
