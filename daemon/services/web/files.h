/* The files under page/, which are built into the program. */
#ifndef LCDMUX_WEB_FILES_H
#define LCDMUX_WEB_FILES_H

#include "services/web/exchange.h"

/* Answers with the file at the request's path, or says that there is none. */
void files_serve(const struct exchange *exchange);

#endif
